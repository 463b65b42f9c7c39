package dev.rowan.cli;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates, lists and revokes the keys of a running server. */
@Command(name = "keys", description = "Create, list or revoke a running server's keys. Needs ROWAN_TOKEN.")
final class Keys implements Callable<Integer> {
    private static final String PATH = "/v1/keys";
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS, DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

    private enum Verb {
        CREATE,
        LIST,
        REVOKE
    }

    private final Terminal terminal;

    @Parameters(index = "0", paramLabel = "create|list|revoke", description = "create prints the secret, this once.")
    private Verb verb = Verb.LIST;

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "The key to create or revoke.")
    private @Nullable String name;

    @Option(
            names = "--grant",
            paramLabel = "GRANT",
            description = "TABLE:ACTIONS[:COLUMN=VALUE], as in orders:read,insert:tenant=acme, or a grant as JSON."
                    + " Repeatable. The table may be *; the actions are read, insert, update, delete and schema.")
    private List<String> grants = new ArrayList<>();

    @Option(names = "--expires-at", paramLabel = "TIME", description = "Such as 2027-01-31T00:00:00Z (default: never).")
    private @Nullable String expiresAt;

    @Mixin
    private Remote remote = new Remote();

    Keys(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        if ((verb == Verb.LIST) != (name == null)) {
            throw new Usage(
                    name == null
                            ? "name the key, as in: keys " + verb.name().toLowerCase(Locale.ROOT) + " billing"
                            : "keys list takes no name");
        }
        if (verb == Verb.CREATE ? grants.isEmpty() : !grants.isEmpty() || expiresAt != null) {
            throw new Usage(
                    verb == Verb.CREATE
                            ? "keys create needs a --grant, such as orders:read,insert"
                            : "--grant and --expires-at are for keys create");
        }
        if (name == null) {
            remote.getJson(terminal, PATH, "keys").path("keys").forEach(this::print);
        } else if (verb == Verb.CREATE) {
            create(name);
        } else {
            change(remote.request(terminal, PATH + "/" + Remote.encode(name)).DELETE(), 204);
            terminal.err().println("Revoked " + name + ".");
        }
        return 0;
    }

    /** Standard output has the secret alone, for a script to keep. */
    private void create(String key) {
        ObjectNode body = JSON.createObjectNode().put("name", key).put("expiresAt", expiresAt);
        ArrayNode list = body.putArray("grants");
        grants.forEach(grant -> list.add(grant(grant)));
        HttpRequest.Builder request =
                remote.request(terminal, PATH).POST(HttpRequest.BodyPublishers.ofString(body.toString()));
        terminal.out()
                .println(change(request, 201).json("secret").path("secret").asText());
        terminal.err().println("Created " + key + ". Its secret cannot be shown again.");
    }

    private Answer change(HttpRequest.Builder request, int success) {
        Answer answer;
        try {
            answer = remote.send(request, () -> false);
        } catch (IOException e) {
            throw new Failure("no reply came (" + Failure.reason(e) + "); keys list shows whether it was done");
        }
        if (answer.status() != success) {
            throw new Failure(answer.describe());
        }
        return answer;
    }

    private void print(JsonNode key) {
        String expiry =
                key.path("expiresAt").isTextual() ? key.path("expiresAt").asText() : "never";
        terminal.out()
                .println(Stream.of(
                                key.path("name").asText(),
                                expiry,
                                key.path("grants").toString())
                        .map(Logs::printable)
                        .collect(Collectors.joining("\t")));
    }

    private static JsonNode grant(String text) {
        if (text.stripLeading().startsWith("{")) {
            try {
                return JSON.readTree(text);
            } catch (JsonProcessingException e) {
                throw new Usage("--grant is not valid JSON: " + e.getOriginalMessage());
            }
        }
        String[] parts = text.split(":", 3);
        if (parts.length < 2 || (parts.length == 3 && !parts[2].contains("="))) {
            throw new Usage("--grant is TABLE:ACTIONS or TABLE:ACTIONS:COLUMN=VALUE, not '" + text + "'");
        }
        ObjectNode grant = JSON.createObjectNode().put("table", parts[0]);
        Stream.of(parts[1].split(",", -1)).forEach(grant.putArray("actions")::add);
        if (parts.length == 3) {
            String[] term = parts[2].split("=", 2);
            grant.putObject("match").put(term[0], term[1]);
        }
        return grant;
    }
}
