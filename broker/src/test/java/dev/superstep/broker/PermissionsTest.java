package dev.superstep.broker;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import dev.superstep.broker.security.Permissions;
import dev.superstep.common.server.Role;
import dev.superstep.v1.SearchServiceGrpc;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PermissionsTest {
  @Test
  void everyRouteAndMethodThatABrokerServesHasAStatedRole() throws Exception {
    try (ScriptedNodes nodes = new ScriptedNodes();
        Broker broker =
            Broker.start(
                BrokerSettings.builder(nodes.addresses()).grpcPort(0).httpPort(0).build())) {
      List<String> served = new ArrayList<>(broker.routes().names());
      ManagedChannel channel =
          Grpc.newChannelBuilder(
                  "127.0.0.1:" + broker.grpcPort(), InsecureChannelCredentials.create())
              .build();
      try {
        var list = ask(channel, ServerReflectionRequest.newBuilder().setListServices(""));
        for (var service : list.getListServicesResponse().getServiceList()) {
          served.addAll(methods(channel, service.getName()));
        }
      } finally {
        channel.shutdownNow();
      }
      assertThat(Permissions.stated()).containsExactlyInAnyOrderElementsOf(served);
    }
  }

  @Test
  void whatIsNotListedNeedsTheAdminRole() {
    assertThat(Permissions.of("GET", "/v1/unlisted")).isEqualTo(Role.ADMIN);
    assertThat(Permissions.of("DELETE", "/v1/collections/{}/search")).isEqualTo(Role.ADMIN);
    assertThat(Permissions.of("DELETE", "/v1/collections/{}/documents")).isEqualTo(Role.ADMIN);
    assertThat(Permissions.of("POST", "/healthz")).isEqualTo(Role.ADMIN);
    var namesake =
        SearchServiceGrpc.getSearchMethod().toBuilder()
            .setFullMethodName("superstep.v1.UnlistedService/Search")
            .build();
    assertThat(Permissions.of(namesake)).isEqualTo(Role.ADMIN);
  }

  private static List<String> methods(ManagedChannel channel, String service) throws Exception {
    var answer =
        ask(channel, ServerReflectionRequest.newBuilder().setFileContainingSymbol(service));
    ByteString bytes = answer.getFileDescriptorResponse().getFileDescriptorProto(0);
    return FileDescriptorProto.parseFrom(bytes).getServiceList().stream()
        .filter(each -> service.endsWith("." + each.getName()))
        .flatMap(each -> each.getMethodList().stream())
        .map(method -> service + "/" + method.getName())
        .toList();
  }

  private static ServerReflectionResponse ask(
      ManagedChannel channel, ServerReflectionRequest.Builder request) throws Exception {
    var call = ServerReflectionGrpc.newBlockingV2Stub(channel).serverReflectionInfo();
    call.write(request.build());
    call.halfClose();
    return call.read(1, MINUTES);
  }
}
