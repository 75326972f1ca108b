"""Motor functional age (MFA): the age at which an active person's muscle works like this one."""

from scoring.mfa.estimation import estimate_mfa
from scoring.mfa.model import MfaModel, load_model, shipped_models

__all__ = ["MfaModel", "estimate_mfa", "load_model", "shipped_models"]
