namespace SupplyChain.Archive;

/// <summary>A fault that whoever runs the program can put right. The message says how, and is shown without a stack trace.</summary>
public sealed class OperatorException(string message, Exception? cause = null) : Exception(message, cause);
