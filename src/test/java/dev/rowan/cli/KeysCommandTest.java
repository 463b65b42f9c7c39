package dev.rowan.cli;

import static dev.rowan.cli.MainTest.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.RowanProcess;
import dev.rowan.access.Issuer;
import dev.rowan.http.Actor;
import dev.rowan.http.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class KeysCommandTest {
    @RegisterExtension
    final TestServer rowan = Actor.server();

    @TempDir
    Path folder;

    @Test
    void aKeyIsMadeUsedForFilesListedAndRevoked() throws IOException {
        Actor.root(rowan)
                .post(Actor.root(rowan).table("t") + "/rows", "{'owner':'other'}")
                .is(201);
        String json = TestServer.json(Actor.grant("users", "read"));
        RowanProcess.Ended created =
                as(Actor.ROOT, "keys", "create", "acme", "--grant", "t:read,insert:owner=a:b=c", "--grant", json);
        assertThat(created.out()).matches("rowan_[\\w-]{43}\\R");
        String secret = created.out().strip();
        Path file = Files.writeString(folder.resolve("in.csv"), "title\nx\n");
        assertThat(as(secret, "import", file, "--table", "t").out()).startsWith("1 inserted");
        assertThat(as(secret, "export", "--table", "t").out()).isEqualTo("id,owner,title,n\r\n2,a:b=c,x,\r\n");
        assertThat(Actor.root(rowan).get("/v1/jobs").each("/jobs", "kind")).containsExactly("import");
        assertThat(as(secret, "keys", "list").err()).contains("own token");
        assertThat(as(Actor.ROOT, "keys", "list").out())
                .startsWith("acme\tnever\t[")
                .contains("users")
                .hasLineCount(1);
        assertThat(as(Actor.ROOT, "keys", "revoke", "acme").status()).isZero();
        assertThat(as(Actor.ROOT, "keys", "revoke", "acme").err()).contains("no key");
        assertThat(as(secret, "export", "--table", "t").status()).isEqualTo(1);
    }

    @Test
    void wrongUsageNamesItsFault() {
        Map<String, String> token = Map.of("ROWAN_TOKEN", Actor.ROOT);
        String jwt = "--jwt-issuer i --jwt-audience a";
        assertUsage(token, "keys create k", "--grant");
        assertUsage(token, "keys create k --grant t", "TABLE:ACTIONS");
        assertUsage(token, "keys revoke", "name the key");
        assertUsage(token, "--jwt-issuer i --jwt-keys k", "--jwt-audience");
        assertUsage(token, jwt, "--jwt-keys");
        assertUsage(token, jwt + " --jwt-keys ftp://127.0.0.1/k", "https URL");
        assertUsage(Map.of("ROWAN_TOKEN", Actor.ROOT, "ROWAN_JWT_SECRET", "short"), jwt, "32 bytes");
        assertUsage(Map.of("ROWAN_JWT_SECRET", Issuer.SECRET), jwt, "ROWAN_TOKEN");
        assertUsage(Map.of("ROWAN_READ_TOKEN", Actor.READER), "--cors-origin *", "ROWAN_TOKEN");
        assertUsage(token, "--cors-origin https://app.example/page", "without a path");
        assertUsage(token, "--rate-limit 0.5", "whole number");
        assertUsage(token, "--trusted-proxy 10.0.0.0/40", "a network");
        assertThat(new AccessOptions.Origin().convert("HTTPS://App.example:443/"))
                .isEqualTo("https://app.example");
    }

    @Test
    void aSchemaFileGivesNoAccessOnAServerWithoutTheToken() throws IOException {
        String tables =
                "{'tables':[{'name':'t','key':['id'],'columns':[{'name':'id','type':'integer'}],'access':[{'who':'anyone','actions':['read']}]}]}";
        Path file = Files.writeString(folder.resolve("tables.json"), TestServer.json(tables));
        assertThat(run(Map.of(), "--schema", file, "--data", folder.resolve("data"), "--port", 0)
                        .err())
                .contains("ROWAN_TOKEN", "forbidden");
    }

    private static void assertUsage(Map<String, String> variables, String words, String fault) {
        RowanProcess.Ended ended = run(variables, (Object[]) words.split(" "));
        assertThat(ended.err()).contains(fault);
        assertThat(ended.status()).isEqualTo(2);
    }

    private RowanProcess.Ended as(String token, Object... words) {
        return run(Map.of("ROWAN_TOKEN", token, "ROWAN_URL", rowan.url()), words);
    }
}
