"""The configuration file."""

from .model import Config
from .schema import load_config

__all__ = ["Config", "load_config"]
