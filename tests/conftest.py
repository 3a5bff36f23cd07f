import os

from hypothesis import HealthCheck, settings

from tests.support.native import build_checkout

pytest_plugins = ["tests.support.shared_work"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

if not os.environ.get("SPECMILL_PURE"):
    build_checkout()
