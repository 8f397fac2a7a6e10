"""A company's own OpenID Connect issuer, on loopback."""

import json
import threading
import time
from base64 import urlsafe_b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.hashes import SHA256


def encoded(data):
    return urlsafe_b64encode(data).rstrip(b"=").decode()


class Issuer(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Discovery)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def token(self, **claims):
        claims = {"iss": self.url, "exp": int(time.time()) + 3600} | claims
        parts = [{"alg": "RS256", "kid": "only"}, claims]
        signed = ".".join(encoded(json.dumps(part).encode()) for part in parts)
        return f"{signed}.{encoded(self.key.sign(signed.encode(), padding.PKCS1v15(), SHA256()))}"


class Discovery(BaseHTTPRequestHandler):
    def do_GET(self):
        modulus = self.server.key.public_key().public_numbers().n.to_bytes(256)
        key = {"kid": "only", "kty": "RSA", "alg": "RS256", "e": "AQAB", "n": encoded(modulus)}
        discovery = {"issuer": self.server.url, "jwks_uri": f"{self.server.url}/keys"}
        self.send_response_only(200)
        self.end_headers()
        self.wfile.write(
            json.dumps({"keys": [key]} if self.path == "/keys" else discovery).encode()
        )
