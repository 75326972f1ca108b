"""The embedded MQTT broker."""

from gateway.broker.server import BrokerSettings, EmbeddedBroker

__all__ = ["BrokerSettings", "EmbeddedBroker"]
