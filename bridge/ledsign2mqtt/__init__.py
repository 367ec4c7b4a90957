"""The ledsign2mqtt program. Its Python names are not a public interface."""

__version__ = "0.1.0"
