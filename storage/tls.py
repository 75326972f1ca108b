"""Loads the server's certificate, for HTTP and for the embedded broker alike."""

import ssl
from pathlib import Path

from scoring.errors import InputError


def server_context(cert_file: Path | None, key_file: Path | None) -> ssl.SSLContext | None:
    """None without a certificate. Both files are PEM, and `cert_file` may hold the key too."""
    if cert_file is None:
        if key_file:
            raise InputError(f"The TLS key {key_file} needs its certificate. Give --tls-cert.")
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        # Without a password, OpenSSL would stop to ask for the passphrase of an encrypted key.
        context.load_cert_chain(cert_file, key_file, password="")
    except OSError as error:
        key = f" with the key {key_file}" if key_file else ""
        cause = "" if isinstance(error, ssl.SSLError) else f": {error.strerror}"
        raise InputError(
            f"Cannot use the TLS certificate {cert_file}{key}{cause}. Give a PEM certificate with "
            "--tls-cert, and its key, with no passphrase, with --tls-key."
        ) from error
    return context
