/**
 * The routes, who may use them, and how requests and replies travel without a thread ever waiting for a client.
 * {@code Routes} lists them, {@code Exchange} is one request, and {@link dev.rowan.http.HttpServer} sets Javalin up.
 * {@code Listener}, {@code Line}, {@code Linger} and {@code BoundedConnection} lie beneath HTTP, and replace those of
 * Jetty's defaults that lose a reply or have no bound.
 */
@API(status = API.Status.STABLE)
@NullMarked
package dev.rowan.http;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
