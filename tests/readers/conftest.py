import pytest

from jplse_core.readers import read


@pytest.fixture
def opened(tmp_path):
    """Reads text or bytes as an upload is read: from a file with no extension."""
    paths = (tmp_path / f"upload{i}" for i in range(100_000))

    def open_content(content, options=None, **settings):
        path = next(paths)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, options, warn=False, **settings)

    return open_content
