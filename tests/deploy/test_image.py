import pytest

from tests.deploy.image import DOCKERFILE, Container, instructions
from tests.support.installs import compiled_files
from tests.support.processes import ROOT

pytestmark = pytest.mark.slow


def test_hadolint_passes_the_dockerfile(run_program):
    assert run_program("hadolint", DOCKERFILE) == ""


def test_the_image_runs_as_a_user_that_kubernetes_can_tell_is_not_root():
    [[user]] = instructions("USER")
    assert all(int(number) > 0 for number in user.split(":"))


def test_the_build_context_holds_everything_that_is_copied():
    kept = [line[1:] for line in DOCKERFILE.with_suffix(".dockerignore").read_text().split() if line.startswith("!")]
    root = DOCKERFILE.parent.parent
    context = {path for pattern in kept for path in root.glob(pattern)}
    copied = [source for *sources, _ in instructions("COPY") if "--from" not in sources[0] for source in sources]
    assert {root / source for source in copied} <= context


def test_an_install_from_a_git_url_runs_the_demo_on_the_kernel_compiled_into_the_image(image, tmp_path):
    container = Container(image, tmp_path, ["demo"], volumes={"/tmp": {}, "/data": {}})
    done = container.run()
    assert done.returncode == 0, done.stderr
    assert "Amara" in done.stdout
    assert "compiling" not in (done.stdout + done.stderr).lower()
    assert compiled_files(container.root) == {}


def test_the_kernel_is_compiled_for_any_cpu(image):
    assert any(path.match("run_kernel-*.generic.jit") for path in compiled_files(image.prefix / "lib"))


def test_a_container_with_nowhere_to_write_can_still_solve(image, tmp_path):
    arguments = ["solve", str(ROOT / "examples" / "cafe.json"), "--iterations", "1000"]
    done = Container(image, tmp_path, arguments, volumes={}).run()
    assert done.returncode == 0, done.stderr
    assert "compiling" not in (done.stdout + done.stderr).lower()
