package dev.rowan.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * One round of asking who leads. If a majority is still in a leader's term after the round began, no later leader had
 * been elected when it began, so that leader's commit index covers every write answered before. No clock is trusted.
 * Thread-safe.
 */
final class Confirmation {
    /** The index to wait for, and the nodes whose word settled it. */
    record Result(long index, List<String> witnesses) {}

    private final Identity own;
    private final List<Report> reports = new ArrayList<>();
    private final CompletableFuture<Result> result = new CompletableFuture<>();

    Confirmation(Identity own) {
        this.own = own;
    }

    CompletableFuture<Result> result() {
        return result;
    }

    /** The report must have been asked for after the round began. */
    synchronized void add(Report report) {
        if (!own.sharesHistory(report.identity())) {
            return;
        }
        reports.add(report);
        for (Report leader : reports) {
            List<String> inTerm = reports.stream()
                    .filter(each -> each.term() == leader.term())
                    .map(Report::node)
                    .toList();
            if (leader.leads() && leader.quorum().isMetBy(inTerm)) {
                result.complete(new Result(leader.committed(), inTerm));
            }
        }
    }
}
