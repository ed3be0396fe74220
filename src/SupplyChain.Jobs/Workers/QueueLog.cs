using Hangfire.AspNetCore;
using Hangfire.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SupplyChain.Archive;
using ILoggerFactory = Microsoft.Extensions.Logging.ILoggerFactory;

namespace SupplyChain.Jobs.Workers;

/// <summary>Passes Hangfire's log on, less the stack trace that each of its threads writes every second without the database.</summary>
internal sealed class QueueLog(ILoggerFactory logs) : ILogProvider
{
    public ILog GetLogger(string name)
    {
        try
        {
            return new WithoutDatabaseTrouble(new AspNetCoreLogProvider(logs).GetLogger(name));
        }
        catch (ObjectDisposedException)
        {
            // Hangfire has one provider a process, which outlives its host when a process runs several.
            return new AspNetCoreLogProvider(NullLoggerFactory.Instance).GetLogger(name);
        }
    }

    private sealed class WithoutDatabaseTrouble(ILog log) : ILog
    {
        public bool Log(LogLevel logLevel, Func<string> messageFunc, Exception? exception = null) =>
            log.Log(DatabaseTrouble.Caused(exception) ? LogLevel.Debug : logLevel, messageFunc, exception);
    }
}
