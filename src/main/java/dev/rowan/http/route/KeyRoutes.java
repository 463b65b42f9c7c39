package dev.rowan.http.route;

import dev.rowan.access.Caller;
import dev.rowan.access.Digest;
import dev.rowan.access.Roster;
import dev.rowan.engine.Command;
import dev.rowan.engine.Grant;
import dev.rowan.engine.Key;
import dev.rowan.engine.KeyCommand;
import dev.rowan.engine.KeyRecords;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Timed;
import dev.rowan.engine.View;
import dev.rowan.http.exchange.Exchange;
import dev.rowan.http.exchange.Reply;
import dev.rowan.http.exchange.TokenPass;
import dev.rowan.table.Action;
import dev.rowan.transfer.Json;
import dev.rowan.transfer.KeyJson;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The routes that manage keys, and the one that tells callers what they have. */
final class KeyRoutes {
    private static final int NAME_SEGMENT = 2;

    private KeyRoutes() {}

    /** The secret stays in this method. A repeat meets the first request's key, and so is not given one. */
    static void create(Exchange exchange, Writes writes) {
        Writes.requireUnconditional(exchange);
        String secret = Roster.newSecret();
        byte[] digest = Digest.of(secret).bytes();
        writes.serve(
                exchange,
                (same, body, view, room) -> new KeyCommand.Create(KeyJson.read(body, digest, Timed.now())),
                outcome -> outcome instanceof Outcome.Issued issued
                        ? created(issued.key(), Arrays.equals(issued.key().digest(), digest) ? secret : null)
                        : Outcomes.reply(outcome));
    }

    static Reply list(Exchange exchange, View view) {
        return Reply.listing("keys", KeyRecords.all(view.stored()), key -> json -> KeyJson.write(key, json));
    }

    static Command revoke(Exchange exchange, byte[] body, View view) {
        Writes.requireUnconditional(exchange);
        return new KeyCommand.Revoke(exchange.segment(NAME_SEGMENT));
    }

    static Reply me(Exchange exchange, View view) {
        Caller caller = exchange.pass().caller();
        if (caller == null) {
            Set<Action> actions =
                    exchange.pass() == TokenPass.READ_ONLY ? EnumSet.of(Action.READ) : EnumSet.allOf(Action.class);
            return me(
                    exchange.pass() == TokenPass.NONE ? "anyone" : "token",
                    null,
                    List.of(new Grant(Grant.EVERY_TABLE, actions, Map.of())));
        }
        List<Grant> grants = new ArrayList<>(caller.ownGrants());
        view.tables().forEach(table -> grants.addAll(caller.grantsBy(table.schema())));
        Key key = caller.key();
        return key != null
                ? me("key", key.name(), grants)
                : me(caller.isSignedIn() ? "user" : "anyone", caller.subject(), grants);
    }

    private static Reply me(String kind, @Nullable String name, List<Grant> grants) {
        return Reply.json(200, json -> {
            json.writeStringField("kind", kind);
            json.writeStringField("name", name);
            KeyJson.write(grants, json);
        });
    }

    private static Reply created(Key key, @Nullable String secret) {
        Json.Members members = json -> {
            KeyJson.write(key, json);
            json.writeStringField("secret", secret);
        };
        return Reply.json(201, members).with("Cache-Control", "no-store");
    }
}
