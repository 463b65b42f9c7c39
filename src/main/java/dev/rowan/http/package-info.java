/**
 * The routes, who may use them, and how requests and replies travel without a thread ever waiting for a client.
 * {@code Routes} lists them, {@code Exchange} is one request, and {@link dev.rowan.http.HttpServer} sets Javalin up.
 */
@NullMarked
package dev.rowan.http;

import org.jspecify.annotations.NullMarked;
