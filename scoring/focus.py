"""Choosing the channels that a recording's contractions and scores rest on."""

import numpy as np

from scoring.filtering import fill_gaps
from scoring.protocols import RECTUS_FEMORIS, Protocol
from scoring.quality import GOOD, ChannelQuality
from scoring.recording import Recording
from scoring.survey import Survey

TOGETHER = 0.6  # assumed: the correlation of levels above which two muscles work as one
_LEADING_MUSCLES: dict[Protocol, tuple[str, ...]] = {
    "sit-to-stand": (RECTUS_FEMORIS,),
    "walking": ("gastrocnemius", "soleus"),  # they work once in a stride
}
_SHOWS_TIMING = ("clipped", "rectified")


def choose_focus(
    recording: Recording, protocol: Protocol, survey: Survey, quality: list[ChannelQuality]
) -> tuple[int, ...]:
    """A grid's usable electrodes, or else the most active channel and those that work with it.

    Without a usable channel, clipped or rectified ones still show when the muscle worked.
    """
    tiers = [[channel for channel, verdict in enumerate(quality) if verdict.usable]]
    tiers += [[c for c, verdict in enumerate(quality) if verdict.fault == f] for f in _SHOWS_TIMING]
    candidates = next(filter(None, tiers), [])
    if recording.grid or len(candidates) < 2:
        return tuple(candidates)
    leaders = _LEADING_MUSCLES.get(protocol, ())
    candidates = [c for c in candidates if recording.muscles[c].startswith(leaders)] or candidates
    candidates = [c for c in candidates if quality[c].fault == GOOD] or candidates
    if protocol == "sustained":
        held = survey.level(75)[candidates]
        return tuple(
            c for c, level in zip(candidates, held, strict=True) if level >= held.max() / 3
        )
    swing = survey.level(90) - survey.level(10)
    lead = max(candidates, key=lambda channel: swing[channel])
    if protocol == "walking":
        return (lead,)
    return tuple(c for c in candidates if c == lead or _in_step(survey, c, lead))


def _in_step(survey: Survey, channel: int, lead: int) -> bool:
    levels = fill_gaps(survey.levels[[channel, lead]])
    return bool(
        levels.size and np.ptp(levels, axis=1).all() and np.corrcoef(levels).min() > TOGETHER
    )
