"""The ledsign2mqtt program. Its Python names are not a public interface."""
