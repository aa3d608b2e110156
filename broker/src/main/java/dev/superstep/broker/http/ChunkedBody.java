package dev.superstep.broker.http;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Sends what is written to it in chunks, and blocks until each has left, so that a slow client
 * slows the producer. The head goes with the first chunk: until then an error can take its place.
 */
final class ChunkedBody extends OutputStream {
  private static final int CHUNK_BYTES = 64 << 10;

  private final ChannelHandlerContext context;
  private final HttpResponse head;
  private final ByteArrayOutputStream chunk = new ByteArrayOutputStream();
  private boolean begun;

  ChunkedBody(ChannelHandlerContext context, HttpResponse head) {
    this.context = context;
    this.head = head;
    HttpUtil.setTransferEncodingChunked(head, true);
  }

  boolean hasBegun() {
    return begun;
  }

  @Override
  public void write(int next) {
    chunk.write(next);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    chunk.write(bytes, offset, length);
    if (chunk.size() >= CHUNK_BYTES) {
      sendChunk();
    }
  }

  @Override
  public void close() throws IOException {
    sendChunk();
    send(LastHttpContent.EMPTY_LAST_CONTENT);
  }

  private void sendChunk() throws IOException {
    if (!begun) {
      begun = true;
      send(head);
    }
    send(new DefaultHttpContent(Unpooled.wrappedBuffer(chunk.toByteArray())));
    chunk.reset();
  }

  private void send(Object message) throws IOException {
    ChannelFuture sent = context.writeAndFlush(message).awaitUninterruptibly();
    if (!sent.isSuccess()) {
      throw new IOException("the client has gone", sent.cause());
    }
  }
}
