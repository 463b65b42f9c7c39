package dev.rowan.archive;

import java.net.URI;
import java.util.Map;
import org.gaul.s3proxy.S3Proxy;
import org.gaul.s3proxy.auth.AuthenticationType;
import org.gaul.s3proxy.nio2blob.TransientNio2BlobStore;

/** S3Proxy on loopback, with one bucket in memory. It checks signatures. */
public final class S3Server implements AutoCloseable {
    public static final String BUCKET = "vault";
    public static final String KEY = "MADEUPACCESSKEY";
    public static final String SECRET = "made-up-secret-for-tests";

    private final S3Proxy proxy;

    public S3Server() throws Exception {
        TransientNio2BlobStore store = new TransientNio2BlobStore();
        store.createContainer(BUCKET);
        proxy = S3Proxy.builder()
                .blobStore(store)
                .endpoint(URI.create("http://127.0.0.1:0"))
                .awsAuthentication(AuthenticationType.AWS_V4, KEY, SECRET)
                .stopTimeout(0)
                .build();
        proxy.start();
    }

    /** Every test names its endpoint, so that none can reach another host. */
    public static Map<String, String> variables(int port) {
        return Map.of(
                "AWS_ENDPOINT_URL",
                "http://127.0.0.1:" + port,
                "AWS_ACCESS_KEY_ID",
                KEY,
                "AWS_SECRET_ACCESS_KEY",
                SECRET);
    }

    public Map<String, String> variables() {
        return variables(proxy.getPort());
    }

    @Override
    public void close() throws Exception {
        proxy.stop();
    }
}
