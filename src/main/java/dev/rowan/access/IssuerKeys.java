package dev.rowan.access;

import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import dev.rowan.job.Daemons;
import java.io.IOException;
import java.net.URI;
import java.text.ParseException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The key set that an issuer publishes. It is read on a thread of its own: now and then, and when a token names a key
 * that it lacks. If that fails, the last good set stays. Thread-safe.
 */
public final class IssuerKeys {
    /** Tokens with made-up key ids cause no more readings than one in this time. */
    static final long PAUSE_MILLIS = 5_000;

    /** A set that is used when it is older is read again, so that a withdrawn key is noticed. */
    static final long FRESH_MILLIS = 300_000;

    private static final int PATIENCE_MILLIS = 5_000;
    private static final int MAX_BYTES = 1 << 20;
    private static final String NO_KEY = "it has no signing key of type RSA (2,048 bits or more) or EC";
    private static final Logger LOG = LoggerFactory.getLogger(IssuerKeys.class);

    /** Gives the JWKS document. */
    public interface Source {
        String read() throws IOException;
    }

    private final Source source;
    private final LongSupplier clockMillis;

    /** How long a request waits for a reading. */
    private final int patienceMillis;

    private volatile List<SigningKey> keys = List.of();
    private volatile long staleAtMillis;

    /** Null until they have been read. */
    private volatile @Nullable List<JWK> published;

    /** Both guarded by this. */
    private CompletableFuture<Boolean> reading = CompletableFuture.completedFuture(false);

    private long pausedUntilMillis;

    IssuerKeys(Source source, LongSupplier clockMillis, int patienceMillis) {
        this.patienceMillis = patienceMillis;
        this.source = source;
        this.clockMillis = clockMillis;
        this.staleAtMillis = clockMillis.getAsLong() + FRESH_MILLIS;
        this.pausedUntilMillis = clockMillis.getAsLong();
    }

    /** Reads them at once, and throws if there is none to use. */
    public static IssuerKeys from(Source file) throws IOException {
        IssuerKeys keys = new IssuerKeys(file, IssuerKeys::monotonicMillis, PATIENCE_MILLIS);
        keys.read();
        if (keys.keys.isEmpty()) {
            throw new IOException(NO_KEY);
        }
        return keys;
    }

    /** Starts to fetch them. An issuer that is down does not stop the server. */
    public static IssuerKeys at(URI url) {
        IssuerKeys keys = new IssuerKeys(fetching(url, PATIENCE_MILLIS), IssuerKeys::monotonicMillis, PATIENCE_MILLIS);
        keys.startReading();
        return keys;
    }

    static Source fetching(URI url, int patienceMillis) {
        return () -> new DefaultResourceRetriever(patienceMillis, patienceMillis, MAX_BYTES)
                .retrieveResource(url.toURL())
                .getContent();
    }

    /** Never waits. It is the same list for as long as the keys are the same. */
    List<SigningKey> current() {
        if (clockMillis.getAsLong() - staleAtMillis >= 0) {
            startReading();
        }
        return keys;
    }

    boolean hasBeenRead() {
        return published != null;
    }

    /** Completes once the keys are as new as the pause and the issuer allow, with whether they were read. */
    synchronized CompletableFuture<Boolean> refresh() {
        long now = clockMillis.getAsLong();
        if (reading.isDone() && now - pausedUntilMillis >= 0) {
            pausedUntilMillis = now + PAUSE_MILLIS;
            startReading();
        }
        return reading.copy().completeOnTimeout(false, patienceMillis, TimeUnit.MILLISECONDS);
    }

    private synchronized void startReading() {
        staleAtMillis = clockMillis.getAsLong() + FRESH_MILLIS;
        if (reading.isDone()) {
            reading = CompletableFuture.supplyAsync(
                    this::tryToRead,
                    work -> Daemons.named("rowan-jwt-keys").newThread(work).start());
        }
    }

    private boolean tryToRead() {
        try {
            read();
            return true;
        } catch (IOException | RuntimeException e) {
            // The message may quote the URL, whose query may hold a secret of the issuer's.
            String why = e.toString().replaceAll("\\?\\S+", "");
            LOG.warn("Could not read the keys of --jwt-keys, so the {} known stay in use: {}", keys.size(), why);
            return false;
        }
    }

    private void read() throws IOException {
        List<JWK> all;
        try {
            all = JWKSet.parse(source.read()).getKeys();
        } catch (ParseException e) {
            throw new IOException("it is not a JWKS, as in {\"keys\": [...]}: " + e.getMessage(), e);
        }
        List<SigningKey> usable =
                all.stream().map(SigningKey::published).filter(Objects::nonNull).toList();
        if (all.equals(published)) {
            return;
        }
        if (usable.isEmpty()) {
            LOG.warn("No token can be verified with --jwt-keys: {}", NO_KEY);
        }
        keys = usable;
        published = all;
    }

    static long monotonicMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
