package dev.rowan.job;

import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Stamp;
import dev.rowan.table.Table;
import dev.rowan.table.alter.Alteration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tables that a server is to have before it is ready. Each is declared as by a PUT. Several nodes may declare the
 * same at once, and a declaration that was cut short is finished by the next.
 */
@API(status = API.Status.INTERNAL)
public final class Declarations {
    private static final Logger LOG = LoggerFactory.getLogger(Declarations.class);
    private static final long PAUSE_MILLIS = 200;
    private static final String UNFINISHED = "the tables are still being brought up to their definitions";
    private static final Schema SAMPLE = Schema.classic("users");

    private final Database database;
    private final Jobs jobs;
    private final List<Schema> wanted;
    private volatile @Nullable Refusal pending;

    public Declarations(Database database, Jobs jobs, List<Schema> wanted) {
        this.database = database;
        this.jobs = jobs;
        this.wanted = wanted;
        this.pending = wanted.isEmpty() ? null : new Refusal(Code.NOT_APPLIED, UNFINISHED);
    }

    /** Null once the tables are as declared. */
    public @Nullable Refusal whyNotReady() {
        return pending;
    }

    /** Waits out what passes by itself, such as a cluster without a leader, and throws any other refusal. */
    public void apply() throws InterruptedException {
        for (Code logged = null; pending != null; ) {
            try {
                declareAll();
                pending = null;
            } catch (Refusal refusal) {
                if (database.isHalted() || !passes(refusal)) {
                    throw refusal;
                }
                pending = new Refusal(Code.NOT_APPLIED, UNFINISHED + ", which has to wait: " + refusal.detail());
                if (refusal.code() != logged) {
                    logged = refusal.code();
                    LOG.info("Waiting to declare the tables: {}", refusal.detail());
                }
                Thread.sleep(PAUSE_MILLIS);
            }
        }
    }

    private static boolean passes(Refusal refusal) {
        return Set.of(Code.NOT_APPLIED, Code.OUTCOME_UNKNOWN, Code.UPGRADE_PENDING)
                .contains(refusal.code());
    }

    /** New tables come first, and without their references, so that they may refer to each other in any order. */
    private void declareAll() {
        for (Schema schema : outstanding()) {
            if (find(schema.name()) == null) {
                send(schema, new SchemaChange.CreateTable(schema.withoutReferences()));
            }
        }
        for (Schema schema : outstanding()) {
            send(schema, SchemaChange.Alter.of(schema.name(), new Alteration.Declare(schema)));
        }
    }

    /** Those that need a change. Refuses with every table's conflicts, so none is changed while another has one. */
    private List<Schema> outstanding() {
        Refusal lagging = database.catchUp().join();
        if (lagging != null) {
            throw lagging;
        }
        List<Schema> outstanding = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        for (Schema schema : wanted) {
            Schema present = find(schema.name());
            schema.references().stream()
                    .filter(reference -> !willExist(reference.table()))
                    .forEach(reference -> faults.add("reference '" + reference.name() + "' of table '" + schema.name()
                            + "' names '" + reference.table() + "', which is neither declared nor there"));
            try {
                if (present == null
                        || !new Alteration.Declare(schema)
                                .apply(present, Stamp.now())
                                .isSameAs(present)) {
                    outstanding.add(schema);
                }
            } catch (Refusal refusal) {
                faults.add(blamed(schema, refusal).detail()
                        + (present != null && present.isSameAs(SAMPLE)
                                ? ". This is the sample table that every database starts with: to have your own, start"
                                        + " once without the file and send DELETE /v1/tables/users"
                                : ""));
            }
        }
        if (!faults.isEmpty()) {
            throw new Refusal(Code.SCHEMA_CONFLICT, String.join(". Also, ", faults));
        }
        return outstanding;
    }

    private void send(Schema schema, Command command) {
        Outcome outcome = jobs.submit(command).join();
        if (outcome instanceof Outcome.Deferred) {
            throw new Refusal(Code.NOT_APPLIED, "a job holds table '" + schema.name() + "', or one that it refers to");
        }
        if (!(outcome instanceof Outcome.Refused refused)) {
            LOG.info("{} table {}", outcome instanceof Outcome.Defined ? "Created" : "Updated", schema.name());
        } else if (!(command instanceof SchemaChange.CreateTable
                && refused.refusal().code() == Code.ALREADY_EXISTS)) {
            throw blamed(schema, refused.refusal());
        }
    }

    private static Refusal blamed(Schema schema, Refusal refusal) {
        return refusal.code() == Code.SCHEMA_CONFLICT ? refusal : refusal.after("table '" + schema.name() + "': ");
    }

    private boolean willExist(String table) {
        return wanted.stream().anyMatch(schema -> schema.name().equals(table)) || find(table) != null;
    }

    private @Nullable Schema find(String name) {
        try (View view = database.read()) {
            Table table = view.findTable(name);
            return table == null ? null : table.schema();
        }
    }
}
