def test_the_page_and_its_files_come_under_a_strict_policy(service):
    for path, kind in (("/", "text/html"), ("/dashboard/js/main.js", "javascript")):
        reply = service.http.get(path)
        assert kind in reply.headers["content-type"]
        assert reply.headers["cache-control"] == "no-cache"
        policy = reply.headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy


def test_only_its_own_files_are_served(service):
    for path in ("/dashboard/missing.js", "/dashboard/%2e%2e/__init__.py"):
        assert service.http.get(path).status_code == 404
