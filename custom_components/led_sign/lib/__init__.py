"""The sign library, which the bridge also ships, as `signcore`."""
