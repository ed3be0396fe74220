using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace SupplyChain.Archive.Migrations
{
    /// <inheritdoc />
    public partial class CountLostWorkers : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<int>(
                name: "lost_workers",
                table: "pending_chunks",
                type: "integer",
                nullable: false,
                defaultValue: 0);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "lost_workers",
                table: "pending_chunks");
        }
    }
}
