"""The Dockerfile's steps and a pod's start, carried out in folders and processes, with no container engine."""

import os
import re
import shlex
import shutil
import subprocess
import tarfile
from pathlib import Path

import httpx

from tests.deploy.chart import pod_spec
from tests.support.installs import bound_by_permissions, install, make_read_only
from tests.support.processes import ROOT, Server, http_client

DOCKERFILE = ROOT / "deploy" / "Dockerfile"
PREFIX = "/opt/shiftloom"


def instructions(name):
    """Return the words of each of the Dockerfile's instructions of that name."""
    found = re.findall(rf"^{name} (.*)", DOCKERFILE.read_text().replace("\\\n", ""), re.MULTILINE)
    return [shlex.split(re.sub(r"[\[\],]", "", text) if text.startswith("[") else text) for text in found]


class Image:
    """The product as the Dockerfile leaves it, but installed from a git URL that holds the files that it copies."""

    def __init__(self, folder):
        self.prefix = folder / "shiftloom"
        pairs = [word.split("=", 1) for words in instructions("ENV") for word in words]
        self.environment = dict(pairs) | {"PATH": f"{self.prefix / 'bin'}:{os.defpath}"}
        self.entrypoint = [word.replace(PREFIX, str(self.prefix)) for word in instructions("ENTRYPOINT")[0]]

        copies = [words for words in instructions("COPY") if not words[0].startswith("--from")]
        install(self.prefix, self._repository(folder / "source", copies))
        self._pass_through_a_layer(folder / "layer.tar")
        make_read_only(self.prefix)

    @staticmethod
    def _repository(folder, copies):
        sources = [source for *sources, _ in copies for source in sources]
        command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", *sources]
        for name in subprocess.check_output(command, cwd=ROOT, text=True).split("\0"):
            if (ROOT / name).is_file():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, folder / name)
        author = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
        for arguments in (["init", "--quiet"], ["add", "."], [*author, "commit", "--quiet", "--message=Source"]):
            subprocess.run(["git", *arguments], cwd=folder, check=True)
        return f"git+{folder.as_uri()}"

    def _pass_through_a_layer(self, layer):
        """A layer is a tar file, which rounds every file's time to the second."""
        with tarfile.open(layer, "w", format=tarfile.GNU_FORMAT) as archive:
            archive.add(self.prefix, ".")
        shutil.rmtree(self.prefix)
        with tarfile.open(layer) as archive:
            archive.extractall(self.prefix, filter="fully_trusted")


class Container(Server):
    """The image's entry point with arguments and variables. Its root is a read-only folder that holds its volumes."""

    def __init__(self, image, folder, arguments, variables=None, volumes=None, entrypoint=None):
        """`volumes` maps each mount path to its files. An empty volume is writable."""
        super().__init__(folder / "container.log")
        self.root = folder / "root"
        volumes = {"/tmp": {}} if volumes is None else volumes
        [[workdir]] = instructions("WORKDIR")[-1:]
        self._workdir = self.path(workdir)
        self._workdir.mkdir(parents=True)
        for mount, files in volumes.items():
            self.path(mount).mkdir(parents=True, exist_ok=True)
            for name, text in files.items():
                (self.path(mount) / name).write_text(text)
        make_read_only(self.root)
        for mount in (mount for mount, files in volumes.items() if not files):
            self.path(mount).chmod(0o755)

        inside = re.compile(rf"^(sqlite:///)?(?=({'|'.join({'/tmp', *volumes})})(/|$))")
        variables = {"HOME": "/tmp", "TMPDIR": "/tmp"} | image.environment | (variables or {})
        self.environment = {
            name: value if name == "PATH" else inside.sub(lambda match: f"{match[0]}{self.root}", value)
            for name, value in variables.items()
        }
        self._command = bound_by_permissions(*(entrypoint or image.entrypoint), *arguments)

    def path(self, inside):
        return self.root / Path(inside).relative_to("/")

    @property
    def address(self):
        return f"127.0.0.1:{self.environment['SHIFTLOOM_PORT']}"

    def request(self, method, path, **options):
        return http_client().request(method, f"http://{self.address}{path}", **options)

    def answers(self, path):
        """Try a route as a probe does, naming the container by its address and sending no token."""
        try:
            return self.request("GET", path, headers={"Host": "pod.invalid:8000"}).is_success
        except httpx.TransportError:
            return False

    def start(self):
        self.launch(self._command, lambda: self.answers("/health/live"), env=self.environment, cwd=self._workdir)

    def run(self):
        """Run to the end."""
        options = {"env": self.environment, "cwd": self._workdir, "timeout": 600}
        return subprocess.run(self._command, stdin=subprocess.DEVNULL, capture_output=True, text=True, **options)


class Pod(Container):
    """A rendered Deployment's or Job's container, given Secrets as {name: {key: text}}."""

    def __init__(self, image, folder, workload, secrets):
        [self.container] = pod_spec(workload)["containers"]
        assert "command" not in self.container

        def value(entry):
            reference = entry.get("valueFrom", {}).get("secretKeyRef")
            return secrets[reference["name"]][reference["key"]] if reference else entry["value"]

        def files(volume):
            secret = volume.get("secret", {})
            return {item["path"]: secrets[secret["secretName"]][item["key"]] for item in secret.get("items", ())}

        contents = {volume["name"]: files(volume) for volume in pod_spec(workload)["volumes"]}
        volumes = {mount["mountPath"]: contents[mount["name"]] for mount in self.container["volumeMounts"]}
        variables = {entry["name"]: value(entry) for entry in self.container["env"]}
        super().__init__(image, folder, self.container["args"], variables, volumes)

    def passes(self, probe):
        target = self.container[f"{probe}Probe"]["httpGet"]
        ports = {port["name"]: port["containerPort"] for port in self.container["ports"]}
        return self.address.endswith(f":{ports[target['port']]}") and self.answers(target["path"])
