package dev.rowan.cluster;

import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.Database;
import dev.rowan.engine.Engine;
import dev.rowan.engine.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a cluster with no node started. */
abstract class ClusterFixture {
    @TempDir
    Path folder;

    LocalCluster cluster;

    @BeforeEach
    void open() throws IOException {
        cluster = new LocalCluster(folder);
    }

    @AfterEach
    void close() throws IOException {
        cluster.close();
    }

    static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> all = Files.walk(from)) {
            // Closing a locked file would release the lock.
            for (Path each :
                    all.filter(file -> !file.toString().endsWith(".lock")).toList()) {
                Files.copy(each, to.resolve(from.relativize(each)));
            }
        }
    }

    /** Recovers a node's directory, and opens it as a single server. */
    static Engine recover(Path directory) {
        Recovery.run(directory, LocalDisk.open(directory), LocalCluster.SETTINGS);
        return Engine.open(LocalDisk.open(directory), LocalCluster.SETTINGS);
    }

    static UUID history(Database database) {
        try (View view = database.read()) {
            return view.history();
        }
    }

    static int format(Database database) {
        try (View view = database.read()) {
            return view.formatVersion();
        }
    }
}
