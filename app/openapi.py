"""`python -m app.openapi` writes the specification to `openapi/openapi.json`."""

import json
from pathlib import Path

from app.main import create_app


def specification_text() -> str:
    return json.dumps(create_app().openapi(), indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    target = Path(__file__).parent.parent / "openapi" / "openapi.json"
    target.parent.mkdir(exist_ok=True)
    target.write_text(specification_text(), "utf-8")
