package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Once;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.Settings;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.Ticket;
import dev.rowan.engine.View;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.TableRef;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.ratis.util.FileUtils;

/** Nodes in the test's own process, which start quickly and can be looked into. */
final class LocalCluster implements AutoCloseable {
    static final List<Integer> TRIO = List.of(0, 1, 2);
    static final Settings SETTINGS = TestEngine.settings(512, 1 << 20);

    final Network network;

    /** These apply to the nodes started from now on. */
    String secret = "";

    long logBytes = 16 << 10;
    UnaryOperator<Proposer.Courier> courier = UnaryOperator.identity();

    IntFunction<Settings> settings = slot -> SETTINGS;

    private final Path folder;
    private final Map<Integer, Replica> running = new ConcurrentHashMap<>();

    LocalCluster(Path folder) throws IOException {
        this.folder = folder;
        this.network = new Network();
    }

    /** A row whose key is assigned, so that one applied twice shows. */
    static Command insert(String name) {
        ByteWriter rows = new ByteWriter();
        new EncodedRow(
                        null,
                        TestEngine.row(Schema.classic("users"), 0, name, "e".repeat(200))
                                .value(),
                        0)
                .encode(rows);
        return new RowChange.Insert(new TableRef("users", 1), OnConflict.ERROR, rows.toArray());
    }

    static List<String> names(Database database) {
        try (View view = database.read()) {
            assertThat(view.check()).isEmpty();
            return TestEngine.rows(view, "users").stream()
                    .map(row -> row.split("\\|", -1)[1])
                    .toList();
        }
    }

    Path data(int slot) {
        return folder.resolve(Network.id(slot));
    }

    Replica node(int slot) {
        return running.get(slot);
    }

    Replica launch(int slot, String id, Map<String, String> peers, boolean join) {
        InetSocketAddress listen = InetSocketAddress.createUnresolved("127.0.0.1", network.port(slot));
        running.put(
                slot,
                Replica.start(
                        data(slot),
                        settings.apply(slot),
                        new ClusterConfig(id, peers, listen, null, logBytes, join, secret, true),
                        courier));
        return node(slot);
    }

    Replica launch(int slot) {
        return launch(slot, Network.id(slot), network.addresses(TRIO), false);
    }

    Replica launchJoiner(int slot, String id) {
        return launch(slot, id, Map.of(id, network.address(slot)), true);
    }

    Replica startAlone() {
        launch(0, Network.id(0), network.addresses(List.of(0)), false);
        awaitReady(0);
        return node(0);
    }

    void start(List<Integer> slots) {
        slots.forEach(this::launch);
        slots.forEach(this::awaitReady);
    }

    void awaitReady(int slot) {
        Eventually.holds(Network.id(slot) + " is ready", () -> node(slot).whyNotReady() == null);
    }

    int leader() {
        AtomicInteger leader = new AtomicInteger();
        Eventually.holds("there is a leader", () -> {
            leader.set(running.keySet().stream()
                    .filter(slot -> node(slot).leads())
                    .findFirst()
                    .orElse(-1));
            return leader.get() >= 0;
        });
        return leader.get();
    }

    int follower() {
        int leader = leader();
        return running.keySet().stream()
                .filter(slot -> slot != leader)
                .findFirst()
                .orElseThrow();
    }

    /** Repeats it under one key until it is applied. */
    void write(int slot, String name) {
        Command once = new Once(Ticket.of(name, new byte[20], System.currentTimeMillis()), insert(name));
        Eventually.holds(
                "a write is applied",
                () -> TestEngine.code(node(slot).submit(once).join()) == null);
    }

    /** Enough for several snapshots, and to pass the entries that are kept behind one. */
    List<String> writeMany(int slot, String prefix) {
        List<String> names = IntStream.range(0, 120).mapToObj(n -> prefix + n).toList();
        names.forEach(name -> write(slot, name));
        return names;
    }

    /** As a linearizable read has them. */
    List<String> read(int slot) {
        Eventually.holds("a read is answered", () -> node(slot).catchUp().join() == null);
        return names(node(slot));
    }

    void stop(int slot) {
        running.remove(slot).close();
    }

    void stopAll() {
        List.copyOf(running.keySet()).forEach(this::stop);
    }

    void wipe(int slot) throws IOException {
        if (running.containsKey(slot)) {
            stop(slot);
        }
        FileUtils.deleteFully(data(slot));
    }

    @Override
    public void close() throws IOException {
        try (network) {
            network.mend();
            stopAll();
        }
    }
}
