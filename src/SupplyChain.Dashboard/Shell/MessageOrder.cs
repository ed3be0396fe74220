using Microsoft.AspNetCore.Components.Server.Circuits;

namespace SupplyChain.Dashboard.Shell;

/// <summary>Handles a browser's messages in the order in which they came.</summary>
/// <remarks>
/// Blazor queues events but takes the acknowledgement of a render at once. On a busy server that can overtake an event and
/// dispose of its handler, and the click or the choice is lost.
/// </remarks>
internal sealed class MessageOrder : CircuitHandler
{
    /// <summary>Puts work at the end of the page's queue. The root component sets it.</summary>
    public Func<Func<Task>, Task> Enqueue { get; set; } = work => work();

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next
    ) => message => Enqueue(() => next(message));
}
