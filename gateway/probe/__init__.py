"""The probe's side of the protocol, for files, twins and live amplifiers."""

from gateway.probe.client import Probe, SourceFactory
from gateway.probe.sources import Live, Source
from gateway.wire.messages import StartCommand

__all__ = ["Live", "Probe", "Source", "SourceFactory", "StartCommand"]
