package dev.rowan.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Three Rowan nodes against three etcd members, all on this machine, with the load on each leader. */
final class ThreeNodes {
    private static final String ROW = "{\"username\":\"u\",\"email\":\"e\"}";

    private ThreeNodes() {}

    static void run(Lab lab) throws Exception {
        String peers = "n0=127.0.0.1:" + Lab.freePort() + ",n1=127.0.0.1:" + Lab.freePort() + ",n2=127.0.0.1:"
                + Lab.freePort();
        List<Callable<Server>> starts = new ArrayList<>();
        List<Server> nodes = new ArrayList<>();
        for (String id : List.of("n0", "n1", "n2")) {
            Path data = lab.newPath(id);
            starts.add(() -> Server.rowan(
                    lab, data, "1g", "--cache-size", Lab.CACHE_MEBIBYTES + "m", "--node", id, "--peers", peers));
            nodes.add(starts.get(nodes.size()).call());
        }
        Server rowan = nodes.get(leader(nodes)).withNewTable();
        Map<String, Load> inserts = new LinkedHashMap<>();
        inserts.put("Rowan", Load.inserts(lab, rowan, Server.TABLE).storing(() -> rowan.count(Server.TABLE)));
        for (Server member : Server.etcd(lab, 3)) {
            JsonNode status = member.call("POST", "/v3/maintenance/status", "{}");
            if (status.get("leader").equals(status.at("/header/member_id"))) {
                inserts.put("etcd", Load.etcdInserts(lab, member));
            }
        }
        Results results = new Results();
        // Three JVMs share the cores, so together they need three times as long.
        inserts.get("Rowan").run(64, 2 * Load.JVM_WARM_UP_SECONDS);
        Load.compare(results, "Three nodes: insert, 64 connections", 64, false, inserts);
        for (int round = 0; round < Lab.ROUNDS; round++) {
            int leader = leader(nodes);
            Server survivor = nodes.get((leader + 1) % nodes.size());
            results.add("From killing the leader to the next answered write (s)", "Rowan", Lab.seconds(() -> {
                Lab.kill(nodes.get(leader).process());
                Lab.await(() -> survivor.status("POST", Server.TABLE + "/rows", ROW) == 201);
                return null;
            }));
            nodes.set(leader, starts.get(leader).call());
        }
        leader(nodes);
        Lab.check(
                nodes.get(0).count(Server.TABLE) == nodes.get(1).count(Server.TABLE)
                        && nodes.get(0).count(Server.TABLE) == nodes.get(2).count(Server.TABLE),
                "the nodes' counts");
        results.print();
    }

    /** Once all are ready. */
    private static int leader(List<Server> nodes) throws Exception {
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
