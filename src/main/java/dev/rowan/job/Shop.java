package dev.rowan.job;

import dev.rowan.engine.Database;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobRecords;
import dev.rowan.engine.View;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the jobs of one process share.
 *
 * @param driver tells this process's jobs from those of another, or of an earlier one
 * @param sorting lets only a few jobs hold sort buffers at a time
 * @param census is locked from finding lost pages until freeing them
 * @param requireOpen throws once the server is stopping
 */
record Shop(
        Database database,
        long driver,
        LongSupplier clockMillis,
        Semaphore sorting,
        Object census,
        Runnable requireOpen) {
    private static final int SORTING_JOBS = 2;

    Shop(Database database, long driver, LongSupplier clockMillis, Runnable requireOpen) {
        this(database, driver, clockMillis, new Semaphore(SORTING_JOBS, true), new Object(), requireOpen);
    }

    long now() {
        return clockMillis.getAsLong();
    }

    <T extends @Nullable Object> T look(Function<View, T> reader) {
        try (View view = database.read()) {
            return reader.apply(view);
        }
    }

    @Nullable
    Job find(long job) {
        try (View view = database.read()) {
            return JobRecords.find(view.stored(), job);
        }
    }
}
