[assembly: AssemblyFixture(typeof(SupplyChain.Testing.TestPostgres))]
