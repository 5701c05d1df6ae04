"""The product's settings, kept away from the developer's own data."""

import atexit
import os
import shutil
import tempfile

os.environ["CHALKLINE_DATA_DIR"] = tempfile.mkdtemp(prefix="chalkline-tests-")
atexit.register(shutil.rmtree, os.environ["CHALKLINE_DATA_DIR"], ignore_errors=True)
for name in ("DATABASE_URL", "REDIS_URL", "CHALKLINE_URL"):
    os.environ.pop(name, None)

from school.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client would list all static files anew

# A file, under its usual name, so that a real server can work on the tests' own database.
DATABASES["default"]["TEST"] = {"NAME": str(DATABASES["default"]["NAME"])}  # noqa: F405
# That server's worker must not pick up tasks which a test sends and then runs by itself.
CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT, CELERY_BROKER_TRANSPORT_OPTIONS = "memory://", None, {}
# Playwright keeps an event loop open, which Django takes for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
