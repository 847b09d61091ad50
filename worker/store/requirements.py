"""What bidpack needs of a Redis that somebody else runs: rights, and settings that keep and forget data."""

from redis import Redis, ResponseError
from redis.exceptions import NoPermissionError

from worker.store.scripts import CHANGES_CHANNEL, run_script

# Every command that our scripts, our clients and RQ send, with as many arguments as Redis wants to see.
_KEY_COMMANDS = """
    BLPOP 0, DEL, EXISTS, EXPIRE 1, GET, HDEL f, HEXISTS f, HGET f, HGETALL, HINCRBY f 1, HINCRBYFLOAT f 1,
    HKEYS, HLEN, HMGET f, HSET f v, HSETNX f v, HVALS, INCR, LINDEX 0, LLEN, LPOP, LPUSH v, LRANGE 0 0,
    LREM 0 v, PERSIST, PEXPIRE 1, PTTL, RENAME bidpack:*, RPOP, RPUSH v, SADD v, SET v, SISMEMBER v,
    SMEMBERS, SREM v, SUNION, UNLINK, WATCH, XADD * f v, ZADD 0 v, ZCARD, ZCOUNT 0 0, ZRANGE 0 0,
    ZRANGEBYSCORE 0 0, ZREM v, ZREMRANGEBYSCORE 0 0, ZREVRANGEBYSCORE 0 0, ZSCORE v
"""
_PROBES = [
    *(f"{name} bidpack:* {' '.join(rest)}" for name, *rest in map(str.split, _KEY_COMMANDS.split(","))),
    *("GET rq:*", "DEL rq:*", "MULTI", "EXEC", "UNWATCH", "PING", "TIME"),
    *(f"PUBLISH {CHANGES_CHANNEL} v", f"SUBSCRIBE {CHANGES_CHANNEL}"),
]
_COMMAND_LOGS = ("slowlog-log-slower-than", "commandlog-request-larger-than", "commandlog-reply-larger-than")


class MissingRightsError(Exception):
    """The Redis user may not do all that bidpack does. The text says what, and how to allow it."""


def check_rights(redis: Redis) -> None:
    """Raises MissingRightsError, or RedisError if Redis takes no writes at all."""
    try:
        refused = run_script(redis, "server/rights", probes=_PROBES)
        missing = [b" ".join(probe.split()[:2]).decode() for probe in refused]
    except NoPermissionError:
        missing = ["EVAL", "EVALSHA"]
    if missing:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise MissingRightsError(
            f"The Redis user may not run {', '.join(missing[:5])}{more}. bidpack needs Redis 7 or Valkey, "
            "and `ACL SETUSER NAME ~bidpack:* ~rq:* &bidpack:* +@all -@dangerous +info`."
        )


def setting_warnings(redis: Redis) -> list[str]:
    """The ways in which this server could lose an accepted job, stop, or keep a deleted bid."""
    try:
        info = redis.info()
    except ResponseError:
        return ["Redis refuses INFO, so nothing is known of its eviction and persistence."]
    settings = _settings(redis)
    warnings = []
    if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
        warnings.append(
            f"Redis evicts keys ({policy}), which can lose jobs and results. Set maxmemory-policy noeviction."
        )
    if not info.get("aof_enabled"):
        warnings.append("Redis does not persist each write, so a crash loses jobs. Set appendonly yes.")
    elif settings.get("appendfsync") != "always":
        warnings.append(
            "Redis answers before a write is on disk, so a power cut can lose jobs. Set appendfsync always."
        )
    if settings.get("save"):
        warnings.append(
            'Redis takes snapshots, which keep deleted bids and stop all writes if one fails. Set save "".'
        )
    if logs := [name for name in _COMMAND_LOGS if settings.get(name, "-1") != "-1"]:
        warnings.append(f"Redis keeps some commands, and so deleted bids. Set {' and '.join(logs)} to -1.")
    return warnings


def _settings(redis: Redis) -> dict[str | None, str | None]:
    """None are known of a managed Redis that forbids CONFIG."""
    try:
        return redis.config_get("appendfsync", "save", *_COMMAND_LOGS)
    except ResponseError:
        return {}
