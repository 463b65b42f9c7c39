package dev.rowan.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalDiskTest {
    @TempDir
    Path folder;

    @Test
    void anInterruptDoesNotCloseAFileForOtherThreads() {
        try (Disk disk = LocalDisk.open(folder);
                DiskFile file = disk.create("file")) {
            Thread.currentThread().interrupt();
            file.write(0, new byte[] {7}, 0, 1);
            file.sync();
            assertThat(Thread.interrupted()).isTrue();
            byte[] read = new byte[2];
            assertThat(file.read(0, read, 0, 2)).isEqualTo(1);
            assertThat(read).containsExactly(7, 0);
        }
    }

    @Test
    void aDirectoryIsOpenOnlyOnceAtATime() {
        Disk first = LocalDisk.open(folder);
        assertThatThrownBy(() -> LocalDisk.open(folder)).hasMessageContaining("in use");
        first.close();
        LocalDisk.open(folder).close();
    }

    @Test
    void filesAreReadableByTheirOwnerOnly() throws IOException {
        assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
        try (Disk disk = LocalDisk.open(folder.resolve("data"))) {
            disk.create("file").close();
        }
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("data"))))
                .isEqualTo("rwx------");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve("data/file"))))
                .isEqualTo("rw-------");
    }
}
