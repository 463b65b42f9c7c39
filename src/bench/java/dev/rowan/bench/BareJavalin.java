package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.Javalin;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** What Javalin costs by itself: a handler that returns constant bytes, and one that only appends and syncs. */
public final class BareJavalin {
    private static final byte[] ROW =
            "{\"id\":54321,\"username\":\"user54321\",\"email\":\"person54321@example.com\"}\n".getBytes(UTF_8);

    private record Append(byte[] body, CompletableFuture<Void> synced) {}

    private BareJavalin() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        BlockingQueue<Append> queue = new LinkedBlockingQueue<>();
        Javalin.create(config -> {
                    config.routes.get(
                            "/v1/tables/{table}/rows/{key}",
                            context -> context.contentType("application/json").result(ROW));
                    config.routes.post("/v1/tables/{table}/rows", context -> {
                        Append append = new Append(context.bodyAsBytes(), new CompletableFuture<>());
                        queue.add(append);
                        context.status(201).result(ROW).future(append::synced);
                    });
                })
                .start("127.0.0.1", Integer.parseInt(arguments[0]));
        try (FileOutputStream file = new FileOutputStream(arguments[1])) {
            while (true) {
                List<Append> group = new ArrayList<>(List.of(queue.take()));
                queue.drainTo(group);
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                group.forEach(append -> bytes.writeBytes(append.body));
                bytes.writeTo(file);
                file.getChannel().force(false);
                group.forEach(append -> append.synced.complete(null));
            }
        }
    }
}
