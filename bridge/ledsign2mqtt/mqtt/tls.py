"""TLS for the connection to the broker."""

import ssl

from ..config.model import MqttConfig


def tls_context(config: MqttConfig) -> ssl.SSLContext:
    """Raises ValueError."""
    try:
        context = ssl.create_default_context(cafile=config.ca)
        if config.cert:
            # An empty password, since OpenSSL would otherwise ask for one at the terminal.
            context.load_cert_chain(config.cert, config.key, password="")
    except OSError as error:
        raise ValueError(f"ca, cert and key must be readable PEM files with no password: {error}") from None
    return context
