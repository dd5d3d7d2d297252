"""An OAuth 2 server on loopback that knows one client, and gives the unsigned tokens that the test broker takes."""

import json
import ssl
import threading
import time
from base64 import b64decode, urlsafe_b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote_plus

CLIENT, SECRET = "roster client", "s3cr:t/+"


def make_token(life):
    now = time.time()
    parts = ({"alg": "none"}, {"sub": "shiftloom", "iat": now - 1, "exp": now + life})
    return "".join(urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=") + "." for part in parts)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["content-length"])).decode()))
        login = tuple(map(unquote_plus, b64decode(self.headers["authorization"].split()[1]).decode().split(":")))
        status, answer = 401, {"error": "invalid_client"}
        if login == (CLIENT, SECRET) and form["grant_type"] == "client_credentials":
            self.server.granted.append(form)
            status, answer = 200, {"access_token": make_token(self.server.life), "expires_in": self.server.life}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


@contextmanager
def oauth_server(life, certificate=None):
    """Yield the server. `settings` sign in with it, and `granted` has the form of each request that it met.

    With a PEM file of a key and a certificate, it speaks HTTPS.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.life, server.granted = life, []
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        scheme = "https" if certificate else "http"
        server.settings = {
            "kafka_sasl_mechanism": "OAUTHBEARER",
            "kafka_oauth_token_url": f"{scheme}://127.0.0.1:{server.server_port}/token",
            "kafka_sasl_username": CLIENT,
            "kafka_sasl_password": SECRET,
        }
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield server
        finally:
            server.shutdown()
