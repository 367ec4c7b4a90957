"""The signs on MQTT."""
