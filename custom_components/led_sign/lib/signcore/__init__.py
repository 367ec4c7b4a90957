"""The sign library: no Home Assistant, no MQTT. Its Python names are not a public interface."""
