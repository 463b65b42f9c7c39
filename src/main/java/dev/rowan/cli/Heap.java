package dev.rowan.cli;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.VMOption;
import java.lang.management.ManagementFactory;

/**
 * How much memory Rowan plans with. Unless it is told, Java allows itself a quarter of the machine, and grows into that
 * whether or not the program needs it. Rowan then sizes its cache and sorts for a small heap, and has a {@link
 * HeapKeeper} hold Java to it.
 *
 * @param isChosen whether the user gave Java a heap size
 */
record Heap(long plannedBytes, boolean isChosen) {
    private static final long DEFAULT_BYTES = 256L << 20;

    static Heap ofThisProcess() {
        HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        boolean chosen = vm == null || isGiven(vm.getVMOption("MaxHeapSize")) || isGiven(vm.getVMOption("MinHeapSize"));
        return of(Runtime.getRuntime().maxMemory(), chosen);
    }

    static Heap of(long mostBytes, boolean chosen) {
        return new Heap(chosen ? mostBytes : Math.min(mostBytes, DEFAULT_BYTES), chosen);
    }

    long defaultCacheBytes() {
        return plannedBytes / 4;
    }

    private static boolean isGiven(VMOption option) {
        return option.getOrigin() != VMOption.Origin.DEFAULT && option.getOrigin() != VMOption.Origin.ERGONOMIC;
    }
}
