"""The configuration file."""

from .model import USUAL_FILE, Config
from .schema import load_config

__all__ = ["USUAL_FILE", "Config", "load_config"]
