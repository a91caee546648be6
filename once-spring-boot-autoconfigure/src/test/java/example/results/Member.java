package example.results;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.core.userdetails.UserDetails;

@Entity
public class Member implements UserDetails {
    @Id
    String name;

    @ElementCollection
    List<String> nicknames = new ArrayList<>();

    @ElementCollection
    Map<String, String> attributes = new HashMap<>();

    public Map<String, String> getAttributes() {
        return attributes;
    }

    public List<String> getNicknames() {
        return nicknames;
    }

    @Override
    public String getUsername() {
        return name;
    }

    @Override
    public String getPassword() {
        return "";
    }

    @Override
    public List<GrantedAuthority> getAuthorities() {
        return List.of();
    }
}
