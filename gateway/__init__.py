"""Every way samples come in: frames, MQTT, the probe client, LSL and files."""
