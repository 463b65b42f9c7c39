package dev.rowan.http;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Database;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Json;
import java.util.List;
import java.util.Map;

/** The routes that say how the server is doing. */
final class Health {
    private final Database database;
    private final Metrics metrics;

    Health(Database database, Metrics metrics) {
        this.database = database;
        this.metrics = metrics;
    }

    /** Only a restart brings a halted engine back, and a failed probe is how to ask for one. */
    Reply alive() {
        if (!database.isHalted()) {
            return status("alive");
        }
        return Problems.of(requireNonNullElse(
                database.whyNotReady(), new Refusal(Code.NOT_APPLIED, "writes have stopped. Restart the server")));
    }

    Reply ready() {
        Refusal why = database.whyNotReady();
        return why == null ? status("ready") : Problems.of(why);
    }

    Reply metrics() {
        return Reply.of(200, "text/plain;version=0.0.4;charset=utf-8", new ByteWriter().append(metrics.scrape()));
    }

    Reply cluster() {
        Database.Membership membership = database.membership();
        if (membership == null) {
            throw new Refusal(Code.NOT_FOUND, "this server is not part of a cluster; --node and --peers make it one");
        }
        return Reply.json(200, json -> {
            json.writeStringField("node", membership.node());
            json.writeStringField("leader", membership.leader());
            json.writeStringField("role", membership.role());
            json.writeNumberField("appliedIndex", membership.applied());
            Json.writeTexts(json, "peers", List.copyOf(membership.addresses().keySet()));
            json.writeObjectFieldStart("addresses");
            for (Map.Entry<String, String> peer : membership.addresses().entrySet()) {
                json.writeStringField(peer.getKey(), peer.getValue());
            }
            json.writeEndObject();
        });
    }

    private static Reply status(String word) {
        return Reply.json(200, new ByteWriter().append("{\"status\":\"" + word + "\"}"));
    }
}
