"""What drivers are told over the radio."""
