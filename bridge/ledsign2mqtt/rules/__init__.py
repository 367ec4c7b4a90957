"""Rules, which turn other programs' MQTT messages into commands."""
