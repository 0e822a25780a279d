import re
from pathlib import Path

from tests.conftest import install
from tests.servers import running_server


def test_the_example_in_the_api_page_runs(sqlite_url, catalogue, capsys):
    page = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    with running_server(install(sqlite_url, catalogue)) as server:
        exec(example.replace("http://127.0.0.1:8000", server.url), {})
    assert capsys.readouterr().out.startswith(tuple(region.name for region in catalogue.regions))
