"""A throwaway certificate for 127.0.0.1, and the authority that signed it."""

import trustme


def write_certificates(folder):
    """Write ca.pem, cert.pem and key.pem into `folder`, and return their paths."""
    authority = trustme.CA()
    issued = authority.issue_cert("127.0.0.1")
    paths = [folder / name for name in ("ca.pem", "cert.pem", "key.pem")]
    pems = authority.cert_pem, issued.cert_chain_pems[0], issued.private_key_pem
    for pem, path in zip(pems, paths, strict=True):
        pem.write_to_path(path)
    return paths
