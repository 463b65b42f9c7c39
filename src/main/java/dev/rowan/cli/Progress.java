package dev.rowan.cli;

import java.io.Console;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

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
        ProgressBarBuilder bar = new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(totalBytes)
                .setUnit(" KiB", 1024)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(200);
        ProgressBar shown = bar.build();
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
}
