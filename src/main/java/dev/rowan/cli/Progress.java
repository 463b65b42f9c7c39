package dev.rowan.cli;

import java.io.Console;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar for a person, and nothing for a pipe. */
final class Progress {
    static final long UNKNOWN = -1;

    private Progress() {}

    @SuppressWarnings("SystemConsoleNull")
    static boolean isWatched() {
        Console console = System.console();
        try {
            // From Java 22 to 24 there is a console even in a pipe, and a method that tells.
            return console != null
                    && (Runtime.version().feature() < 22
                            || (Boolean) Console.class.getMethod("isTerminal").invoke(console));
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }

    static InputStream of(InputStream bytes, String task, long totalBytes) {
        if (!isWatched()) {
            return bytes;
        }
        ProgressBar shown = bar(task, totalBytes).setUnit(" KiB", 1024).build();
        return new FilterInputStream(bytes) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int count = super.read(into, offset, length);
                shown.stepBy(Math.max(0, count));
                return count;
            }

            @Override
            public void close() throws IOException {
                shown.close();
                super.close();
            }
        };
    }

    private static ProgressBarBuilder bar(String task, long total) {
        return new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(total)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200);
    }

    /** A bar for work that is done elsewhere. */
    static final class Count implements AutoCloseable {
        private final @Nullable ProgressBar shown;

        Count(String task) {
            this.shown = isWatched() ? bar(task, UNKNOWN).build() : null;
        }

        void show(long done, long total) {
            if (shown != null) {
                shown.maxHint(total).stepTo(done);
            }
        }

        @Override
        public void close() {
            if (shown != null) {
                shown.close();
            }
        }
    }
}
