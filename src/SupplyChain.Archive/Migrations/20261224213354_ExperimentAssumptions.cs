using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace SupplyChain.Archive.Migrations
{
    /// <inheritdoc />
    public partial class ExperimentAssumptions : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string[]>(
                name: "assumptions",
                table: "experiments",
                type: "text[]",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "assumptions",
                table: "experiments");
        }
    }
}
