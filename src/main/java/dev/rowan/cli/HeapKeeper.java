package dev.rowan.cli;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import javax.management.NotificationEmitter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds a heap that nobody sized near an aim, and gives memory back once the server is idle. A running JVM takes no new
 * maximum, but a full collection resizes its heap by two ratios that can be set. The aim is soft: what is in use always
 * fits. It has a thread of its own.
 */
final class HeapKeeper {
    private static final Logger LOG = LoggerFactory.getLogger(HeapKeeper.class);
    private static final long LOOK_SECONDS = 5;
    private static final long IDLE_ALLOCATION_BYTES = 8 << 20;
    private static final long WORTH_A_COLLECTION_BYTES = 32 << 20;
    private static final int LEAST_FREE_PERCENT = 40;
    private static final int MOST_FREE_PERCENT = 95;
    private static final int IDLE_FREE_PERCENT = 30;

    private final Runtime runtime = Runtime.getRuntime();
    private final HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    private final Semaphore collected = new Semaphore(0);
    private final long aimBytes;

    /** What the last resizing left. If more than the aim is in use, that is the best there is. */
    private long settledBytes;

    private HeapKeeper(long aimBytes) {
        this.aimBytes = aimBytes;
    }

    static void start(long aimBytes) {
        Thread thread = new Thread(() -> new HeapKeeper(aimBytes).run(), "rowan-heap");
        thread.setDaemon(true);
        thread.start();
    }

    /** The share of the heap to leave free, so that it comes to the aim. */
    private static int freePercent(long usedBytes, long aimBytes) {
        return (int) Math.max(LEAST_FREE_PERCENT, Math.min(MOST_FREE_PERCENT, 100 - 100 * usedBytes / aimBytes));
    }

    private void run() {
        // The collector that Java picks for a small machine grows only as far as it must.
        if (!vm.getVMOption("UseG1GC").getValue().equals("true")) {
            return;
        }
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            ((NotificationEmitter) collector).addNotificationListener((news, none) -> collected.release(), null, null);
        }
        try {
            keep();
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void keep() throws InterruptedException {
        long idleBytes = 0;
        while (true) {
            long usedBefore = usedBytes();
            boolean busy = collected.tryAcquire(LOOK_SECONDS, TimeUnit.SECONDS);
            if (busy && runtime.totalMemory() > Math.max(aimBytes, settledBytes) + WORTH_A_COLLECTION_BYTES) {
                resize(freePercent(usedBytes(), aimBytes));
            } else if (!busy
                    && usedBytes() - usedBefore < IDLE_ALLOCATION_BYTES
                    && runtime.totalMemory() > idleBytes + WORTH_A_COLLECTION_BYTES) {
                resize(IDLE_FREE_PERCENT);
                idleBytes = settledBytes;
            }
        }
    }

    private void resize(int freePercent) {
        long startNanos = System.nanoTime();
        long before = runtime.totalMemory();
        // The least may never pass the most.
        vm.setVMOption("MinHeapFreeRatio", "0");
        vm.setVMOption("MaxHeapFreeRatio", Integer.toString(freePercent));
        System.gc();
        settledBytes = runtime.totalMemory();
        LOG.debug(
                "Resized the heap from {} to {} MiB, {} in use, in {} ms",
                before >> 20,
                settledBytes >> 20,
                usedBytes() >> 20,
                (System.nanoTime() - startNanos) / 1_000_000);
    }

    private long usedBytes() {
        return runtime.totalMemory() - runtime.freeMemory();
    }
}
