import pytest

from reelpick.catalogue.sources import read_source
from tests.catalogue.sources.small_set import content, save


@pytest.fixture(scope="package")
def clean(tmp_path_factory):
    return content(read_source(save(tmp_path_factory.mktemp("clean"))))
