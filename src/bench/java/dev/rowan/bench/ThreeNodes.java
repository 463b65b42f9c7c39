package dev.rowan.bench;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Consumer;

/** Three Rowan nodes against three etcd members, all on this machine. */
final class ThreeNodes {
    private static final String ROW = "{\"username\":\"u\",\"email\":\"e\"}";
    private static final int CONNECTIONS = 64;

    private final Lab lab;
    private final List<Callable<Server>> starts = new ArrayList<>();
    private final List<Server> nodes = new ArrayList<>();
    private final Results results = new Results();

    private ThreeNodes(Lab lab) throws Exception {
        this.lab = lab;
        String peers = "n0=127.0.0.1:" + Lab.freePort() + ",n1=127.0.0.1:" + Lab.freePort() + ",n2=127.0.0.1:"
                + Lab.freePort();
        for (String id : List.of("n0", "n1", "n2")) {
            Path data = lab.newPath(id);
            starts.add(() -> Server.rowan(
                    lab, data, "1g", "--cache-size", Lab.CACHE_MEBIBYTES + "m", "--node", id, "--peers", peers));
            nodes.add(starts.get(nodes.size()).call());
        }
        nodes.get(leader()).withNewTable();
    }

    static void run(Lab lab) throws Exception {
        ThreeNodes cluster = new ThreeNodes(lab);
        cluster.compare();
        cluster.results.print();
    }

    /** How long a client of a follower goes without an answered write when the leader ends. */
    static void runStalls(Lab lab) throws Exception {
        ThreeNodes cluster = new ThreeNodes(lab);
        for (int round = 0; round < Lab.ROUNDS; round++) {
            cluster.stall("stopped", Process::destroy);
            cluster.stall("killed", Lab::kill);
        }
        cluster.checkCounts();
        cluster.results.print();
    }

    private void compare() throws Exception {
        Server rowan = nodes.get(leader());
        Server follower = nodes.get((leader() + 1) % nodes.size());
        Map<Boolean, Server> etcdByLeading = new HashMap<>();
        for (Server member : Server.etcd(lab, 3)) {
            JsonNode status = member.call("POST", "/v3/maintenance/status", "{}");
            etcdByLeading.put(status.get("leader").equals(status.at("/header/member_id")), member);
        }
        Server etcd = requireNonNull(etcdByLeading.get(true));
        rowan.importFile(lab, Server.TABLE, Rows.csv(lab, OverHttp.ROWS));
        OverHttp.fill(etcd);
        compare("get from the leader", gets(rowan), Load.etcdGets(lab, etcd, OverHttp.ROWS));
        compare(
                "get from a follower",
                gets(follower),
                Load.etcdGets(lab, requireNonNull(etcdByLeading.get(false)), OverHttp.ROWS));
        Load inserts = Load.inserts(lab, rowan, Server.TABLE).storing(() -> rowan.count(Server.TABLE));
        // Writes keep all three JVMs' compilers busy, so they need longer.
        inserts.run(CONNECTIONS, Load.JVM_WARM_UP_SECONDS);
        compare("insert at the leader", inserts, Load.etcdInserts(lab, etcd));
        checkCounts();
    }

    private Load gets(Server node) {
        return Load.gets(lab, node, Server.TABLE, OverHttp.ROWS);
    }

    private void compare(String measure, Load rowan, Load etcd) throws Exception {
        Map<String, Load> sides = new LinkedHashMap<>();
        sides.put("Rowan", rowan);
        sides.put("etcd", etcd);
        Load.compare(results, "Three nodes: " + measure + ", 64 connections", CONNECTIONS, false, sides);
    }

    /** One client writes without a pause, from before the leader is ended until it is gone. */
    private void stall(String how, Consumer<Process> end) throws Exception {
        int leader = leader();
        Server survivor = nodes.get((leader + 1) % nodes.size());
        Callable<Double> write = () -> Lab.seconds(() -> {
            Lab.await(() -> survivor.status("POST", Server.TABLE + "/rows", ROW) == 201);
            return null;
        });
        for (int warm = 0; warm < 100; warm++) {
            write.call();
        }
        Process process = nodes.get(leader).process();
        new Thread(() -> end.accept(process)).start();
        double longest = 0;
        for (int afterwards = 0; afterwards < 20; afterwards += process.isAlive() ? 0 : 1) {
            longest = Math.max(longest, write.call());
        }
        results.add("The longest write while the leader is " + how + " (ms)", "Rowan", 1e3 * longest);
        nodes.set(leader, starts.get(leader).call());
    }

    private void checkCounts() throws Exception {
        long rows = nodes.get(leader()).count(Server.TABLE);
        for (Server node : nodes) {
            Lab.check(node.count(Server.TABLE) == rows, "the nodes' counts");
        }
    }

    /** Once all are ready. */
    private int leader() throws Exception {
        for (Server node : nodes) {
            node.ready("/readyz");
        }
        return Integer.parseInt(nodes.get(0)
                .call("GET", "/v1/cluster", "")
                .get("leader")
                .asText()
                .substring(1));
    }
}
