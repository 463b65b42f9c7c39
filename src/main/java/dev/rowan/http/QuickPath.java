package dev.rowan.http;

import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Lets a request for one row run on the thread that read it from the socket, as waking another costs more than the
 * request does. That thread serves many connections, so anything that may take long goes to the pool.
 */
final class QuickPath extends Handler.Wrapper {
    @Override
    public InvocationType getInvocationType() {
        return InvocationType.NON_BLOCKING;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) throws Exception {
        if (isQuick(request)) {
            return super.handle(request, response, callback);
        }
        request.getComponents().getExecutor().execute(() -> {
            try {
                if (!super.handle(request, response, callback)) {
                    Response.writeError(request, response, callback, 404);
                }
            } catch (Exception e) {
                Response.writeError(request, response, callback, e);
            }
        });
        return true;
    }

    /** Looking a repeat up may need the disk. So may a get, which then moves to the pool by itself. */
    private static boolean isQuick(Request request) {
        String path = request.getHttpURI().getPath();
        int afterTable =
                path != null && path.startsWith("/v1/tables/") ? path.indexOf('/', "/v1/tables/".length()) : -1;
        if (path == null || afterTable < 0 || !path.startsWith("/rows", afterTable)) {
            return false;
        }
        if (request.getMethod().equals("GET")) {
            return path.startsWith("/rows/", afterTable);
        }
        // An increment needs no body.
        boolean isWhole = request.getLength() > 0
                || (request.getMethod().equals("PATCH") && !request.getHeaders().contains("Transfer-Encoding"));
        return isWhole
                && request.getLength() <= Writes.SMALL_BODY_BYTES
                && !request.getMethod().equals("HEAD")
                && !request.getHeaders().contains("Idempotency-Key");
    }
}
