using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace SupplyChain.Archive.Migrations
{
    /// <inheritdoc />
    public partial class NetworkVersions : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "change",
                table: "networks",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<Guid>(
                name: "family_id",
                table: "networks",
                type: "uuid",
                nullable: true);

            migrationBuilder.AddColumn<Guid>(
                name: "parent_id",
                table: "networks",
                type: "uuid",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "version",
                table: "networks",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.CreateIndex(
                name: "ix_networks_family_id",
                table: "networks",
                column: "family_id");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropIndex(
                name: "ix_networks_family_id",
                table: "networks");

            migrationBuilder.DropColumn(
                name: "change",
                table: "networks");

            migrationBuilder.DropColumn(
                name: "family_id",
                table: "networks");

            migrationBuilder.DropColumn(
                name: "parent_id",
                table: "networks");

            migrationBuilder.DropColumn(
                name: "version",
                table: "networks");
        }
    }
}
