"""The gateway service: frames in from MQTT, events out to the ledger."""

from gateway.service.gateway import Gateway

__all__ = ["Gateway"]
