return await SupplyChain.Host.CommandLine.RunAsync(args, Console.Out, Console.Error);
