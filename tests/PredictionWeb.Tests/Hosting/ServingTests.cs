using System.Net;
using PredictionWeb.Hosting;
using PredictionWeb.Inference;
using PredictionWeb.Storage;
using PredictionWeb.Tests.Admin;
using PredictionWeb.Tests.Api;
using PredictionWeb.Tests.Commands;

namespace PredictionWeb.Tests.Hosting;

public class ServingTests
{
    [Fact]
    public async Task The_console_has_the_link_and_stays_calm_and_a_stop_hands_the_fit_back()
    {
        await using var database = TestDatabase.OnSqlite();
        using var server = await Node.ServeAsync(database);
        string?[] lines = [await server.ReadLineAsync(), await server.ReadLineAsync(), await server.ReadLineAsync()];
        using var visitor = new Visitor(server.Url);
        Assert.Contains(database.Folder, lines[0]);
        Assert.Contains("Create the first admin", await visitor.GetStringAsync(lines[2]));

        using var admin = new AdminClient(
            server.Url,
            await new KeyStore(database.Database).AddAsync("tests", Role.Admin, "tests")
        );
        await visitor.SignInAsync("nobody", "nothing");
        await admin.PostAsync("cohorts", new StringContent("a,b\n1,2\n3,4\nSmith,5,6"));
        await admin.AskAsync("esophageal");
        var path = await admin.StartFitAsync(
            await admin.UploadAsync(AdminClient.Rotterdam),
            "long",
            AdminClient.EndlessRecipe
        );
        await Eventually.GetAsync(() => admin.GetJsonAsync(path), job => (string?)job["state"] != "queued");

        Assert.Equal((0, ""), await server.StopAsync());
        Assert.True(
            await new JobStore(database.Database).FindAsync(path["fits/".Length..])
                is { State: JobState.Queued, Attempts: 0 }
        );
    }

    [Fact]
    public async Task What_keeps_a_server_from_starting_is_said_plainly()
    {
        using var scratch = new Scratch();
        await using var running = await TestServer.StartAsync();
        async Task AssertFails(string url, string folder, int status, params string[] words)
        {
            var run = await Cli.RunAsync("serve", "--urls", url, "--data-dir", folder);
            Assert.Equal(status, run.Status);
            Assert.DoesNotContain("   at ", run.Error);
            Assert.All(words, word => Assert.Contains(word, run.Error));
        }

        // Only a process of its own shows what the log adds to the message.
        using var second = System.Diagnostics.Process.Start(
            Cli.Process("serve", "--urls", running.Url, "--data-dir", scratch.PathOf("a"))
        )!;
        var complaint = await second.StandardError.ReadToEndAsync().WaitAsync(Eventually.Patience);
        await second.WaitForExitAsync();
        Assert.Equal(1, second.ExitCode);
        Assert.StartsWith(
            $"PredictionWeb cannot listen on '{running.Url}'",
            Assert.Single(complaint.Trim().Split('\n'))
        );

        await AssertFails("five thousand", scratch.PathOf("a"), 2, "'five thousand'", "--urls");
        await AssertFails(
            "http://127.0.0.1:0",
            Path.Combine(scratch.Write("file", ""), "below"),
            1,
            "cannot use the database",
            "--data-dir"
        );
        scratch.Write(SqliteDatabase.FileName, new string('x', 5000));
        await AssertFails("http://127.0.0.1:0", scratch.Folder, 1, "not a database", "restore a backup");
        (await Cli.RunAsync("worker")).AssertRefuses("PREDICTIONWEB_Postgres");
        (await Cli.RunAsync("keys", "list", "--data-dir", scratch.PathOf("mistyped"))).AssertRefuses("no database");
    }

    [Fact]
    public async Task A_database_that_does_not_answer_is_named_without_its_password()
    {
        using var closed = new System.Net.Sockets.Socket(
            System.Net.Sockets.SocketType.Stream,
            System.Net.Sockets.ProtocolType.Tcp
        );
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        using var database = new PostgresDatabase(
            $"Host=127.0.0.1;Port={((IPEndPoint)closed.LocalEndPoint!).Port};"
                + "Database=prognosis;Username=u;Password=hunter2"
        );

        var message = (await Assert.ThrowsAsync<IOException>(() => database.PrepareAsync(default))).Message;

        Assert.Contains("'prognosis' on 127.0.0.1", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Theory]
    [InlineData("ClinicSignIn", "yes", "true or false")]
    [InlineData("ClinicSignOn", "true", "Did you mean 'ClinicSignIn'")]
    [InlineData("Clinic_Sign_In", "true", "Did you mean 'ClinicSignIn'")]
    [InlineData("PathBase", "a b", "a path such as")]
    [InlineData("TrustedProxies", "proxy", "addresses or networks")]
    [InlineData("MetricsEndpoint", "collector:4318", "an address such as")]
    [InlineData("Limits:RequestsPerMinute", "0", "above 0")]
    public void A_wrong_setting_is_refused(string key, string value, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<RefusalException>(() => new Settings(new Dictionary<string, string?> { [key] = value }))
                .Message
        );

    [Fact]
    public async Task Behind_a_proxy_addresses_are_the_public_ones_and_each_caller_has_a_limit()
    {
        await using var server = await TestServer.StartAsync(
            ("PathBase", "/prognosis/"),
            ("Limits:RequestsPerMinute", "8"),
            ("Limits:SignInsPerMinute", "1")
        );
        Visitor From(string address) =>
            new(server.Url)
            {
                DefaultRequestHeaders =
                {
                    { "X-Forwarded-For", address },
                    { "X-Forwarded-Proto", "https" },
                    { "X-Forwarded-Host", "centre.example" },
                },
            };
        using Visitor one = From("192.0.2.1"),
            other = From("192.0.2.2");

        Assert.Equal(
            "https://centre.example/prognosis/account/sign-in?ReturnUrl=%2Fprognosis%2Fadmin",
            (await one.GetAsync("prognosis/admin")).Headers.Location!.OriginalString
        );
        Assert.Contains("<base href=\"/prognosis/\"", await one.GetStringAsync("prognosis/calculators/esophageal"));
        Assert.Contains("<base href=\"/prognosis/\"", await one.GetStringAsync("calculators/esophageal"));
        Assert.Contains("\"url\": \"/prognosis\"", await one.GetStringAsync("prognosis/swagger/v1/swagger.json"));
        var page = await one.GetAsync("prognosis/account/sign-in");
        Assert.Contains("; secure", page.Headers.GetValues("Set-Cookie").Single());
        Assert.StartsWith("default-src 'self';", page.Headers.GetValues("Content-Security-Policy").Single());

        var refused = await Eventually.GetAsync(
            () => one.GetAsync("prognosis/api/v1/calculators"),
            answer => !answer.IsSuccessStatusCode
        );
        await ClinicServer.AssertProblemAsync(refused, 429, null, "RequestsPerMinute");
        Assert.Equal("Healthy", await one.GetStringAsync("healthz"));
        Assert.Equal("Healthy", await one.GetStringAsync("prognosis/healthz"));
        Assert.Contains("esophageal", await other.GetStringAsync("prognosis/api/v1/calculators"));
        var signIn = await Eventually.GetAsync(
            () => other.PostAsync("account/sign-in", new FormUrlEncodedContent([])),
            answer => answer.StatusCode == HttpStatusCode.TooManyRequests
        );
        Assert.Contains("Wait a minute", await signIn.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_backup_of_a_running_server_restores_everything()
    {
        using var scratch = new Scratch();
        await using var server = await TestServer.StartAsync();
        var admin = await server.AdminAsync();
        var cohort = await admin.UploadAsync(AdminClient.Rotterdam);
        await admin.PublishAsync("kept", await admin.FitAsync(cohort, "kept"));
        string[] backup =
        [
            "backup",
            "--data-dir",
            server.Get<Settings>().DataDir,
            "--out",
            scratch.PathOf(SqliteDatabase.FileName),
        ];

        Assert.Equal(0, (await Cli.RunAsync(backup)).Status);
        (await Cli.RunAsync(backup)).AssertRefuses("never replaces");
        Assert.Single(await server.Get<AuditTrail>().ListAsync(), entry => entry.Subject.Contains("a backup to"));

        await using var restored = await TestServer.StartAsync(("DataDir", scratch.Folder));
        using var sameKey = new AdminClient(restored.Url, admin.DefaultRequestHeaders.Authorization!.Parameter!);
        Assert.Equal(await server.Client.PredictAsync("kept"), await restored.Client.PredictAsync("kept"));
        Assert.Equal(2, await sameKey.FitAsync(cohort, "kept", recipe: null));
    }
}
