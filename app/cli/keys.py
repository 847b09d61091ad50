"""`bidpack keys`: create, list and revoke API keys, whether or not the service is running."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.common import DataDir, RedisUrl, configured

if TYPE_CHECKING:
    from app.keys import KeyStore

keys_cli = typer.Typer(help="Create, list and revoke API keys.", no_args_is_help=True)


@keys_cli.command("create")
def create_key(
    tenant: Annotated[str, typer.Option(help="Whose jobs the key reaches.")] = "default",
    read_only: Annotated[bool, typer.Option("--read-only", help="The key can change nothing.")] = False,
    name: Annotated[str, typer.Option(help="A note on who holds the key.", show_default=False)] = "",
    data_dir: DataDir = None,
    redis_url: RedisUrl = None,
) -> None:
    """Print a new key, once. From the first key on, every request needs one."""
    with _key_store(data_dir, redis_url) as store:
        try:
            secret, key = store.create(tenant, read_only=read_only, name=name)
        except ValueError as error:
            raise typer.BadParameter(str(error), param_hint="--tenant") from None
    typer.echo(secret)
    typer.echo(f"Created key {key.id} for tenant {key.tenant}. It cannot be shown again.", err=True)


@keys_cli.command("list")
def list_keys(
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    data_dir: DataDir = None,
    redis_url: RedisUrl = None,
) -> None:
    """Show every key's id, tenant and state. The keys themselves are not stored."""
    with _key_store(data_dir, redis_url) as store:
        keys = store.all()
    if as_json:
        typer.echo(json.dumps([key.model_dump(mode="json") for key in keys], indent=2))
        return
    if not keys:
        typer.echo("There are no keys, so the service answers only its own machine.")
        return
    width = max(len("tenant"), *(len(key.tenant) for key in keys))
    typer.echo(f"{'id':12}  {'tenant':{width}}  {'access':10}  {'created':10}  name")
    for key in keys:
        access = "revoked" if key.revoked_at else "read-only" if key.read_only else "read-write"
        name = key.name if key.name.isprintable() else repr(key.name)
        typer.echo(f"{key.id}  {key.tenant:{width}}  {access:10}  {key.created_at:%Y-%m-%d}  {name}".rstrip())


@keys_cli.command("revoke")
def revoke_key(
    key_id: Annotated[str, typer.Argument(metavar="ID", help="The key's id, or the key itself.")],
    data_dir: DataDir = None,
    redis_url: RedisUrl = None,
) -> None:
    """Refuse a key from the next request on."""
    with _key_store(data_dir, redis_url) as store:
        key = store.revoke(key_id)
    if key is None:
        raise typer.BadParameter("There is no such key; `bidpack keys list` shows the ids.", param_hint="ID")
    typer.echo(f"Revoked key {key.id} of tenant {key.tenant}.")


@contextmanager
def _key_store(data_dir: Path | None, redis_url: str | None) -> Iterator["KeyStore"]:
    with configured(data_dir=data_dir, redis_url=redis_url) as settings, ExitStack() as stack:
        from app.keys import KeyStore
        from app.serve.embedded_store import FolderInUseError, embedded_valkey
        from app.serve.startup import await_redis
        from app.store_address import redis_url_of
        from worker.store.connection import connect

        if settings.redis_url is None:
            typer.echo(f"Keys of the service in {settings.data_dir}", err=True)
            # If the folder is in use, so is its Valkey.
            with suppress(FolderInUseError):
                stack.enter_context(embedded_valkey(settings))
        redis = connect(redis_url_of(settings), settings.redis_timeout)
        await_redis(redis, 2)
        yield KeyStore(redis)
