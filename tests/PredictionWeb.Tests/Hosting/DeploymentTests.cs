using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace PredictionWeb.Tests.Hosting;

public partial class DeploymentTests
{
    [Fact]
    public async Task The_probes_of_the_image_and_of_Kubernetes_answer_whatever_hosts_are_allowed()
    {
        await using var server = await TestServer.StartAsync(("AllowedHosts", "prognosis.example.org"));
        var files = Read("Dockerfile") + Read("deploy/kubernetes.yaml");
        var probes = ProbePath().Matches(files).Select(match => match.Value).Distinct().Order().ToList();

        Assert.Equal(["/healthz", "/livez"], probes);
        foreach (var probe in probes)
        {
            Assert.Equal("Healthy", await server.Client.GetStringAsync(probe));
        }

        Assert.Equal(HttpStatusCode.BadRequest, (await server.Client.GetAsync("/api/v1/calculators")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await server.Client.GetAsync("/healthz/more")).StatusCode);
    }

    [Fact]
    public void Compose_trusts_the_gateway_of_its_own_network()
    {
        var lines = Read("deploy/compose.yaml").Split('\n').Select(line => line.Trim().Split(": "));
        string ValueOf(string key) => Assert.Single(lines, line => line[0] == key)[1];

        Assert.Equal(ValueOf("gateway"), ValueOf("PREDICTIONWEB_TrustedProxies"));
        Assert.True(IPNetwork.Parse(ValueOf("- subnet")).Contains(IPAddress.Parse(ValueOf("gateway"))));
    }

    [LinuxFact]
    public async Task A_service_tells_systemd_when_it_is_ready_and_when_it_stops()
    {
        await using var database = TestDatabase.OnSqlite();
        var socketPath = Path.Combine(database.Folder, "notify");
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(socketPath));

        using var server = await Node.ServeAsync(database, ("NOTIFY_SOCKET", socketPath));

        Assert.Equal("READY=1", await ReceiveAsync(systemd));
        Assert.Equal((0, ""), await server.StopAsync());
        Assert.Equal("STOPPING=1", await ReceiveAsync(systemd));
    }

    /// <summary>These are the variables and the header with which IIS runs an application out of process.</summary>
    [Fact]
    public async Task The_path_base_that_IIS_gives_is_kept()
    {
        await using var database = TestDatabase.OnSqlite();
        using var server = await Node.ServeAsync(
            database,
            ("ASPNETCORE_PORT", "0"),
            ("ASPNETCORE_APPL_PATH", "/prognosis"),
            ("ASPNETCORE_TOKEN", "pairing")
        );
        using var iis = new HttpClient { BaseAddress = new(server.Url) };
        iis.DefaultRequestHeaders.Add("MS-ASPNETCORE-TOKEN", "pairing");

        Assert.Contains("<base href=\"/prognosis/\"", await iis.GetStringAsync("/prognosis/"));
        Assert.Equal("Healthy", await iis.GetStringAsync("/prognosis/healthz"));
    }

    private static string Read(string path) => File.ReadAllText(Repository.PathOf(path));

    private static async Task<string> ReceiveAsync(Socket socket)
    {
        var message = new byte[256];
        var length = await socket.ReceiveAsync(message).WaitAsync(Eventually.Patience);
        return Encoding.UTF8.GetString(message, 0, length);
    }

    [GeneratedRegex(@"(?<=GET |httpGet: \{ path: )/\w+")]
    private static partial Regex ProbePath();
}
