package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.disk.CannotOpenException;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.AccessDeniedException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StartFailureTest extends ClusterFixture {
    @Test
    void aBusyRaftPortIsRefusedBeforeRatisMeetsIt() throws IOException {
        try (ServerSocket busy = new ServerSocket(cluster.network.port(0), 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> cluster.launch(0, "a", Map.of("a", cluster.network.address(0)), false))
                    .isInstanceOf(CannotOpenException.class)
                    .hasMessageContaining("port " + busy.getLocalPort() + ": ")
                    .hasCauseInstanceOf(BindException.class);
        }
    }

    @Test
    void aFailureIsWordedWithItsCause() {
        assertThat(Causes.whole(new AccessDeniedException("raft/log_0"))).isEqualTo("raft/log_0: Permission denied");
        IOException full = new IOException("No space left on device");
        assertThat(Causes.whole(new IOException("Log already failed", full)))
                .isEqualTo("Log already failed: No space left on device");
        assertThat(Causes.whole(new IOException("cannot write: No space left on device", full)))
                .isEqualTo("cannot write: No space left on device");
    }
}
