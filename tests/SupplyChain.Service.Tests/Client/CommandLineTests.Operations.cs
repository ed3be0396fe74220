using System.Text.Json;
using SupplyChain.Host;
using SupplyChain.Testing;

namespace SupplyChain.Service.Tests.Client;

public sealed partial class CommandLineTests
{
    [Theory]
    [InlineData("Workers must be a whole number", "serve", "--workers", "abc")]
    [InlineData("Give only one", "backup", "a.zip", "--database", "Host=unused.invalid")]
    [InlineData("--database is empty", "backup", "a.zip", "--database", "")]
    [InlineData("name is empty", "backup", "")]
    [InlineData("name is empty", "restore", "")]
    [InlineData("viewer", "user", "add", "x", "--role", "7")]
    [InlineData("viewer", "user", "role", "x", "9")]
    [InlineData("lower-case", "user", "add", "X Y")]
    [InlineData("There is no database in", "user", "add", "x", "--role", "viewer")]
    public async Task A_wrong_command_is_refused_before_an_archive_is_made(string cause, params string[] arguments)
    {
        AssertRefused(cause, await RunAsync([.. arguments, "--data", _folder["data"]]));

        Assert.False(Path.Exists(_folder["data"]));
    }

    [Fact]
    public void A_worker_takes_an_address_for_health_checks() =>
        Assert.Empty(CommandLine.Root().Parse(["worker", "--urls", "http://127.0.0.1:0"]).Errors);

    [Fact]
    public async Task User_commands_name_their_archive_and_say_when_sign_in_changes()
    {
        string database = await TestPostgres.CreateDatabaseAsync();
        Task<(int Code, string Output, string Errors)> UserAsync(params string[] arguments) =>
            RunAsync(["user", .. arguments, "--database", database]);

        Assert.Matches(@"as admin to \S+/test_.*\n.*must sign in", (await UserAsync("add", "ada")).Errors);
        var listed = JsonElement.Parse((await UserAsync("list", "--json")).Output).GetProperty("items")[0];
        Assert.Equal("admin", listed.GetProperty("role").GetString());
        Assert.False(listed.GetProperty("tokens")[0].TryGetProperty("hash", out _));
        Assert.Contains("last user, so sign-in is off", (await UserAsync("remove", "ada")).Errors);
    }

    [Fact]
    public async Task A_backup_and_a_bundle_each_point_to_their_own_command()
    {
        await CallAsync("submit", Saved("a.json", TinyRun), "--out", _folder["bundle.zip"]);
        await RunAsync("backup", _folder["backup.zip"], "--database", service.ConnectionString);

        AssertRefused("supplychain restore", await CallAsync("import", _folder["backup.zip"]));
        AssertRefused("supplychain import", await RunAsync("restore", _folder["bundle.zip"], "--data", _folder["data"]));
        Assert.False(Path.Exists(_folder["data"]));
    }
}
